import { mountToolbar } from './bar/mount.ts'

// A response that passes through two profiled apps gets two script tags, with different URLs.
const MOUNTED = Symbol.for('hono-lantern.toolbar')
if (!(MOUNTED in document)) {
  Object.defineProperty(document, MOUNTED, {})
  mountToolbar()
}
