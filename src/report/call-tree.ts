import type { CpuFrame, CpuSamples } from '../../collectors/cpu/data.ts'

/** One box of the flame graph. Times are in milliseconds. */
export interface Call {
  frame: CpuFrame
  parent: Call | undefined
  /** The longest first. */
  children: Call[]
  depth: number
  own: number
  total: number
}

export interface FunctionTime {
  frame: CpuFrame
  own: number
  /** With what it called. A recursive call counts once. */
  total: number
  /**
   * Own time, plus that of the library code it called. Library time is charged to the nearest user
   * function up the stack, if there is one.
   */
  charged: number
}

const label = (name: string): CpuFrame => ({ name, file: '', line: 0, column: 0, user: false })

/** The call tree without idle time. With `fromUser`, each stack starts at the user's first frame. */
export function callTree({ frames, nodes }: CpuSamples, fromUser: boolean): Call {
  const calls: Call[] = []
  function childOf(parent: Call | undefined, frame: CpuFrame): Call {
    let call = parent?.children.find((child) => child.frame === frame)
    if (!call) {
      call = { frame, parent, children: [], depth: parent ? parent.depth + 1 : 0, own: 0, total: 0 }
      parent?.children.push(call)
      calls.push(call)
    }
    return call
  }
  const root = childOf(undefined, label('All'))
  const other = label('(other code)')
  const byNode = [root]
  nodes.frame.forEach((index, node) => {
    const frame = frames[index]
    if (!frame || frame.name === '(idle)') return
    const parent = byNode[nodes.parent[node] ?? 0] ?? root
    const isOutside = fromUser && !frame.user && parent === root
    const call = node === 0 ? root : childOf(parent, isOutside ? other : frame)
    call.own += (nodes.ownUs[node] ?? 0) / 1000
    byNode[node] = isOutside ? root : call
  })
  for (const call of calls.reverse()) {
    call.total += call.own
    if (call.parent) call.parent.total += call.total
    call.children.sort((a, b) => b.total - a.total)
  }
  return root
}

/** Each function once, by own time. */
export function functionTimes(root: Call): FunctionTime[] {
  const times = new Map<CpuFrame, FunctionTime>()
  const onStack = new Set<CpuFrame>()
  function visit({ frame, own, total, children }: Call, caller?: FunctionTime): void {
    const time = times.get(frame) ?? { frame, own: 0, total: 0, charged: 0 }
    times.set(frame, time)
    time.own += own
    const nearest = frame.user ? time : caller
    const chargedTo = nearest ?? time
    chargedTo.charged += own
    const isOutermost = !onStack.has(frame)
    if (isOutermost) time.total += total
    onStack.add(frame)
    for (const child of children) visit(child, nearest)
    if (isOutermost) onStack.delete(frame)
  }
  for (const call of root.children) visit(call)
  return [...times.values()].sort((a, b) => b.own - a.own)
}

/** The time spent in or under the frames that pass the test. */
export function timeUnder(call: Call, test: (frame: CpuFrame) => boolean): number {
  if (call.parent && test(call.frame)) return call.total
  return call.children.reduce((sum, child) => sum + timeUnder(child, test), 0)
}
