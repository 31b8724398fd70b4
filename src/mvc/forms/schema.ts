export interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export type Outcome<Data> =
  { readonly value: Data; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

export type Validate<Data> = (value: unknown) => Outcome<Data> | Promise<Outcome<Data>>

/** The part of the Standard Schema interface that is used here. */
export interface Schema<Data> {
  readonly '~standard': { readonly vendor: string; readonly validate: Validate<Data> }
}

export function keysOf({ path = [] }: Issue): PropertyKey[] {
  return path.map((step) => (typeof step === 'object' ? step.key : step))
}

/** Follows own properties only. */
export function valueAt(root: unknown, keys: readonly PropertyKey[]): unknown {
  return keys.reduce<unknown>(
    (node, key) =>
      typeof node === 'object' && node !== null && Object.hasOwn(node, key)
        ? Reflect.get(node, key)
        : undefined,
    root,
  )
}
