import type { Session } from 'node:inspector'
import { nodeModule } from '../../events/node-module.ts'
import type { LoadedScript } from '../types.ts'

/**
 * A session with V8's inspector. It opens no port, and answers each `post` before that returns.
 * Throws in a Node that was built without the inspector, and under `--permission`.
 */
export function openInspector(): Session {
  // A static import would throw as Lantern loads, and a dynamic one would come too late.
  const session = new (nodeModule('inspector').Session)()
  session.connect()
  return session
}

/** Node lists neither ES modules nor evaluated code, but its debugger does as it is turned on. */
export function loadedScripts(): LoadedScript[] {
  const scripts: LoadedScript[] = []
  let session: Session | undefined
  try {
    session = openInspector()
    session.on('Debugger.scriptParsed', ({ params: { scriptId, url, hash, sourceMapURL = '' } }) =>
      scripts.push({ id: Number(scriptId), url, hash, sourceMapUrl: sourceMapURL }),
    )
    session.post('Debugger.enable')
  } catch {
    // There is no inspector, so the list stays empty.
  } finally {
    session?.disconnect()
  }
  return scripts
}
