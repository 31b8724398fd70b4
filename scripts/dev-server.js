import { ensureUi } from './ensure-ui.js'

await ensureUi({ sourceMaps: true })
await import('../examples/community/main.ts')
