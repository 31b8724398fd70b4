import type { Patches } from '../patching/patches.ts'
import { type BindingListener, hookBindings } from './calls.ts'

const KV = {
  className: 'KvNamespace',
  methods: ['get', 'getWithMetadata', 'put', 'delete', 'list'],
}

/** Tells `listener` of each call of a Workers KV namespace, until `patches` is undone. */
export function hookKv(collector: string, patches: Patches, listener: BindingListener): void {
  hookBindings(collector, patches, KV, listener)
}
