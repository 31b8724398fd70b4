import { useLayoutEffect, useState } from 'preact/hooks'
import { state, subscribe } from '../client/index.ts'

/** Draws the component again whenever `state` changes. */
export function useLiveState(): typeof state {
  const [, redraw] = useState({})
  useLayoutEffect(() => subscribe(() => redraw({})), [])
  return state
}
