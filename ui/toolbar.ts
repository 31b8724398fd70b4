import { mountToolbar } from './bar/mount.ts'

// A page can hold the tag twice, under two addresses, when it passes through two apps.
const MOUNTED = Symbol.for('hono-lantern.toolbar')
if (!(MOUNTED in document)) {
  Object.defineProperty(document, MOUNTED, {})
  mountToolbar()
}
