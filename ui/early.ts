// A classic script, which runs before any of the page's. See src/http/inject/early-script.ts.
import { shieldEvents } from './host/shield.ts'

const script = document.currentScript as HTMLScriptElement
const toolbar = new URL('toolbar', script.src).href

// A framework that hydrates the document must find the head as the app wrote it.
script.remove()
shieldEvents()
// A page with a `<base>` may have no tag for the toolbar. A module runs once, so a tag does no harm.
addEventListener('DOMContentLoaded', () => import(toolbar).catch(() => {}))
