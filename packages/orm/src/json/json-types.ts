type Method = (...args: never[]) => unknown;

/** What `toJson` makes of a type. The compiler cannot tell which members are hidden or were not loaded. */
export type JsonOf<T> = T extends Date | bigint | Uint8Array
  ? string
  : T extends string | number | boolean | null | undefined
    ? T
    : T extends readonly (infer Element)[]
      ? JsonOf<Element>[]
      : T extends object
        ? { [K in keyof T as T[K] extends Method ? never : K]: JsonOf<T[K]> }
        : T;

/** A body for an entity: any of its members in their JSON forms, at any depth. */
export type JsonBody<T> = T extends Date | bigint | Uint8Array | string | number | boolean | null | undefined
  ? JsonOf<T>
  : T extends readonly (infer Element)[]
    ? readonly JsonBody<Element>[]
    : T extends object
      ? { readonly [K in keyof T as T[K] extends Method ? never : K]?: JsonBody<T[K]> | undefined }
      : T;
