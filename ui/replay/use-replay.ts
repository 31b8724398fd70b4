import type { Profile } from '../../src/profiler/profile.ts'
import { addressOf } from '../client/app-address.ts'
import { state } from '../client/index.ts'
import { withErrorNotice } from '../client/notice.ts'
import { isImported } from '../client/profile-cache.ts'
import { navigate } from '../client/selection.ts'
import { html, type PanelProps, useState, type View } from '../kit/index.ts'
import { ReplayDialog } from './dialog.ts'
import { planReplay } from './plan.ts'
import { buildRequest, type ReplayRequest } from './request.ts'
import { sendReplay } from './send.ts'

export interface Replay {
  /** Missing for a job or a command, and for an imported file, which is untrusted. */
  start: PanelProps<unknown>['replay']
  busy: boolean
  dialog: View
}

export function useReplay(profile: Profile | undefined): Replay {
  const [busy, setBusy] = useState(false)
  const [dialog, setDialog] = useState<View>(null)

  function start(original: Profile, cpu: boolean): void {
    if (busy) return
    // Replaying a replay, to time warmed-up code, keeps comparing with the original request.
    const against = (original.replayOf && state.selection?.against) || original.id
    async function send(request?: ReplayRequest): Promise<void> {
      setDialog(null)
      if (!request) return
      setBusy(true)
      await withErrorNotice(async () => {
        const id = await sendReplay(original.id, request, { cpu })
        if (state.selection) navigate(cpu ? { id, panel: 'cpu' } : { id, against })
      })
      setBusy(false)
    }
    const plan = planReplay(original, new URL(addressOf(original.url)).hostname)
    if (plan.unsafe || plan.caveats.length > 0)
      setDialog(html`<${ReplayDialog} plan=${plan} onClose=${send} />`)
    else withErrorNotice(() => send(buildRequest(plan)))
  }

  const isPossible =
    profile?.kind === 'http' &&
    profile.status !== 101 &&
    !profile.pending &&
    !isImported(profile.id)
  return {
    start: isPossible ? (options) => start(profile, options?.cpu === true) : undefined,
    busy,
    dialog,
  }
}
