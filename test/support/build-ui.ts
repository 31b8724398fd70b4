import { ensureUi } from '../../scripts/ensure-ui.js'

export async function setup() {
  await ensureUi()
}
