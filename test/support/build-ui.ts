import { buildUi } from '../../scripts/build-ui.js'

export async function setup() {
  await buildUi()
}
