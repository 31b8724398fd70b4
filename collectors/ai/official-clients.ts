import { observedFetch } from '../../src/runtime/index.ts'
import { watchCommonJs } from '../patching/module-loader.ts'
import { type Method, ownerOf, Patches } from '../patching/patches.ts'
import { callerHere, callers } from './callers.ts'

const CLIENT_FILE = /[\\/]node_modules[\\/](openai\w*|@anthropic-ai[\\/]sdk)[\\/]client\.m?js$/

/**
 * For Bun, which lists the ES modules that are loaded. OpenAI's and Anthropic's clients keep the
 * `fetch` that was global when they were made, which is often before `lantern()` has run. And Bun's
 * stack does not lead from their `fetch` back to the user's line. `request` begins each of their calls.
 */
export function watchOfficialClients(): () => void {
  const patches = new Patches()
  const wrap = (original: Method): Method =>
    function request(...args) {
      if (patches.undone) return original.apply(this, args)
      const fetch = observedFetch(this.fetch)
      if (fetch) Reflect.set(this, 'fetch', fetch)
      const caller = callerHere(/./)
      const send = (): unknown => original.apply(this, args)
      return caller ? callers.run(caller, send) : send()
    }
  const stop = watchCommonJs('ai', (file, exports) => {
    if (!CLIENT_FILE.test(file)) return
    const { OpenAI, Anthropic } = Object(exports)
    const owner = ownerOf((OpenAI ?? Anthropic)?.prototype, 'request')
    if (owner) patches.wrapValue(owner, 'request', wrap)
  })
  return () => {
    stop()
    patches.undo()
  }
}
