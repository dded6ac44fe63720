import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ts } from 'ts-morph';
import { canonicalPath, foldersUpFrom, isInstalled } from '../source/paths';
import { readSourceIfPresent } from '../source/read-source';
import { describeDiagnostic, refuseProblems } from './diagnostics';

/** A parsed tsconfig.json, or the defaults that stand in for a missing one. */
export interface Tsconfig {
  readonly file: string | undefined;
  readonly parsed: ts.ParsedCommandLine;
  readonly files: ReadonlySet<string>;
}

const DEFAULTS: Tsconfig = { file: undefined, parsed: { options: {}, fileNames: [], errors: [] }, files: new Set() };

// A missing file, or a missing or circular `extends`. Other complaints are about options that another version of the
// compiler may well know.
const UNREADABLE = new Set([5083, 6053, 18000]);
const isSyntaxError = ({ code }: ts.Diagnostic): boolean => code < 2000;

/** Finds and remembers the tsconfig.json that governs each file. */
export class Tsconfigs {
  private readonly byPath = new Map<string, Tsconfig>();
  private readonly nearestByFolder = new Map<string, Tsconfig | undefined>();

  constructor(private readonly root: string) {}

  /** The nearest one, or the project that it refers to for this file; failing that, the root folder's. */
  governing(file: string): Tsconfig {
    const nearest = (isInstalled(file) ? undefined : this.nearest(dirname(file))) ?? this.nearest(this.root);
    if (!nearest) return DEFAULTS;
    if (nearest.files.has(file)) return nearest;
    const references = this.referencesOf(nearest);
    const isSolution = nearest.files.size === 0;
    const holdsSibling = ({ files }: Tsconfig): boolean => [...files].some((other) => dirname(other) === dirname(file));
    return (
      references.find(({ files }) => files.has(file)) ?? ((isSolution && references.find(holdsSibling)) || nearest)
    );
  }

  /** Every project that this one refers to, directly or not. */
  referencesOf(config: Tsconfig): Tsconfig[] {
    const found = new Set([config]);
    for (const { parsed } of found) {
      for (const reference of parsed.projectReferences ?? []) {
        const file = ts.resolveProjectReferencePath(reference);
        if (existsSync(file)) found.add(this.parse(canonicalPath(file)));
      }
    }
    return [...found].slice(1);
  }

  private nearest(start: string): Tsconfig | undefined {
    if (!this.nearestByFolder.has(start)) {
      const file = [...foldersUpFrom(start)].map((folder) => join(folder, 'tsconfig.json')).find(existsSync);
      this.nearestByFolder.set(start, file === undefined ? undefined : this.parse(canonicalPath(file)));
    }
    return this.nearestByFolder.get(start);
  }

  private parse(file: string): Tsconfig {
    const known = this.byPath.get(file);
    if (known) return known;
    const source = ts.readJsonConfigFile(file, readSourceIfPresent);
    const host = { ...ts.sys, readFile: readSourceIfPresent };
    const parsed = ts.parseJsonSourceFileConfigFileContent(source, host, dirname(file), undefined, file);
    const fatal = ts.getConfigFileParsingDiagnostics(parsed).filter((d) => isSyntaxError(d) || UNREADABLE.has(d.code));
    refuseProblems(`Cannot read ${file}:`, fatal.map(describeDiagnostic));
    const config = { file, parsed, files: new Set(parsed.fileNames) };
    this.byPath.set(file, config);
    return config;
  }
}
