import { currentRecording } from '../../src/authoring/internal.ts'
import { Patches } from '../patching/patches.ts'
import { type BindingListener, hookBindings } from './calls.ts'
import { hookKv } from './kv.ts'

const R2 = {
  className: 'R2Bucket',
  methods: ['head', 'get', 'put', 'delete', 'list', 'createMultipartUpload'],
}

function spanIn(category: string): BindingListener {
  return ({ binding, method, keys }) => {
    const recording = currentRecording()
    const end = recording?.span(`${binding}.${method} ${keys.join(', ')}`.trimEnd(), { category })
    return () => {
      end?.()
      // A call in `waitUntil` ends after the profile's first save.
      recording?.update()
    }
  }
}

/** Draws a Worker's KV and R2 calls on the waterfall. Returns its undo. */
export function drawBindingCalls(): () => void {
  const patches = new Patches()
  hookKv('time', patches, spanIn('kv'))
  hookBindings('time', patches, R2, spanIn('r2'))
  return () => patches.undo()
}
