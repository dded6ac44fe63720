/** The part of OpenTelemetry's `Span` that Keelson uses. */
export interface TracerSpan {
  setAttribute(key: string, value: string | number): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  end(): void;
}

/** The part of OpenTelemetry's `Tracer` that Keelson uses, so that `trace.getTracer('keelson')` fits. */
export interface Tracer {
  startSpan(name: string, options: { kind: number; attributes: Record<string, string | number> }): TracerSpan;
}
