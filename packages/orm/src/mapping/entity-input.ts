type Leaf = string | number | bigint | boolean | Date | Uint8Array | null | undefined;

type MemberInput<V> = V extends Leaf
  ? V
  : V extends readonly (infer Element)[]
    ? readonly MemberInput<Element>[]
    : V extends ReadonlySet<infer Element extends object>
      ? V | readonly MemberInput<Element>[]
      : V extends object
        ? V | EntityInput<V>
        : V;

/** An entity as a plain object: any of its members and none of its methods, at any depth. */
export type EntityInput<T> = {
  readonly [K in keyof T as T[K] extends (...args: never[]) => unknown ? never : K]?: MemberInput<T[K]> | undefined;
};
