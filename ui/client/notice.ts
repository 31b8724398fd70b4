import { messageOf } from '../../src/report/format.ts'
import { update } from './index.ts'

/** Runs something that the user asked for. If it fails, its error is shown as a notice. */
export async function withErrorNotice(work: () => unknown): Promise<void> {
  update({ notice: '' })
  try {
    await work()
  } catch (error) {
    update({ notice: messageOf(error) })
  }
}
