#!/usr/bin/env node
// Checked in, because package managers link a command before `prepare` has built it.
require('../../dist/bin.cjs');
