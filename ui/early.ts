// A classic script, which runs before any of the page's. See src/http/inject/early-script.ts.
import { isolateEvents } from './host/isolate-events.ts'
import { resourceLog } from './host/resource-log.ts'

const script = document.currentScript as HTMLScriptElement
const toolbar = new URL('toolbar', script.src).href

// A framework that hydrates the document must find the head as the app wrote it.
script.remove()
isolateEvents()
resourceLog()
// A page with a `<base>` may not have been given the toolbar's script tag, so import it here. If
// the tag is there too, the module still runs only once.
addEventListener('DOMContentLoaded', () => import(toolbar).catch(() => {}))
