import type { SessionOptions } from '@keelson/postgres';
import { trace } from '@opentelemetry/api';

export const traced: SessionOptions = { tracer: trace.getTracer('keelson') };

// @ts-expect-error A provider is not a tracer.
export const mistaken: SessionOptions = { tracer: trace.getTracerProvider() };
