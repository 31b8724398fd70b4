import { isUserFile, sourcePosition } from '../../src/authoring/index.ts'
import type { CpuProfile } from '../../src/runtime/index.ts'
import type { CpuFrame, CpuSamples } from './data.ts'

export const MAX_NODES = 8000
export const MAX_TIMELINE = 40_000

type ProfileNode = CpuProfile['nodes'][number]

interface Call {
  frame: CpuFrame
  parent: Call | undefined
  /** The user's code is on the stack. */
  underUser: boolean
  /** It is the profiler's own starting or stopping. */
  overhead: boolean
  ownUs: number
  totalUs: number
  /** Its node in the result; if it is folded, its nearest ancestor's. */
  node: number
}

/** Turns V8's profile into the stored form: source-mapped, flat and bounded, with exact totals. */
export function flatten(profile: CpuProfile): CpuSamples {
  const byId = callsOf(profile)
  const calls = [...byId.values()]
  const samples: [Call, number][] = []
  const { samples: ids = [], timeDeltas = [] } = profile
  let clock = timeDeltas[0] ?? 0
  let reached = clock
  for (const [index, id] of ids.entries()) {
    // A sample stands for the time until the next. V8 may report two out of order.
    clock += timeDeltas[index + 1] ?? 0
    const us = Math.max(clock - reached, 0)
    reached += us
    const call = byId.get(id)
    if (!call || call.overhead || us === 0) continue
    call.ownUs += us
    samples.push([call, us])
  }
  for (const call of calls.toReversed()) {
    call.totalUs += call.ownUs
    if (call.parent) call.parent.totalUs += call.totalUs
  }
  const msOf = (test: (call: Call) => boolean): number =>
    calls.reduce((sum, call) => (test(call) ? sum + call.ownUs : sum), 0) / 1000
  const tree = treeOf(calls)
  return {
    busyMs: msOf(({ frame }) => frame.name !== '(idle)'),
    idleMs: msOf(({ frame }) => frame.name === '(idle)'),
    gcMs: msOf(({ frame }) => frame.name === '(garbage collector)'),
    userMs: msOf(({ underUser }) => underUser),
    sampleCount: samples.length,
    ...tree,
    timeline: timelineOf(samples),
  }
}

/** By V8's id, each parent before its children. */
function callsOf({ nodes }: CpuProfile): Map<number, Call> {
  const sources = new Map(nodes.map((node) => [node.id, node]))
  const frames = new Map<string, CpuFrame>()
  const calls = new Map<number, Call>()
  const waiting: [ProfileNode | undefined, Call | undefined][] = [[nodes[0], undefined]]
  for (const [source, parent] of waiting) {
    if (!source) continue
    const { functionName, url, lineNumber, columnNumber } = source.callFrame
    const identity = `${lineNumber}:${columnNumber}:${url}:${functionName}`
    const frame = frames.get(identity) ?? frameOf(source.callFrame)
    frames.set(identity, frame)
    const underUser = frame.user || parent?.underUser === true
    const overhead = url === 'node:inspector' || parent?.overhead === true
    const call = { frame, parent, underUser, overhead, ownUs: 0, totalUs: 0, node: 0 }
    calls.set(source.id, call)
    for (const child of source.children ?? []) waiting.push([sources.get(child), call])
  }
  return calls
}

function frameOf({
  functionName,
  url,
  lineNumber,
  columnNumber,
}: ProfileNode['callFrame']): CpuFrame {
  // A regular expression is named by its source, and a `data:` module by all of its code.
  const name = functionName.slice(0, 200) || '(anonymous)'
  if (!url || url.length > 1000) return { name, file: '', line: 0, column: 0, user: false }
  const { file, line, column } = sourcePosition({
    file: url,
    line: Math.max(lineNumber, 0) + 1,
    column: Math.max(columnNumber, 0) + 1,
  })
  return { name, file, line, column, user: isUserFile(file) }
}

/** Keeps the calls that took longest. None took longer than its parent, so they form a tree. */
function treeOf(calls: Call[]): Pick<CpuSamples, 'folded' | 'frames' | 'nodes'> {
  const sampled = calls.filter(({ totalUs, parent }) => totalUs > 0 || !parent)
  const kept = new Set(sampled.toSorted((a, b) => b.totalUs - a.totalUs).slice(0, MAX_NODES))
  const frames = new Map<CpuFrame, number>()
  const nodes: CpuSamples['nodes'] = { parent: [], frame: [], ownUs: [] }
  for (const call of sampled) {
    if (kept.has(call)) {
      if (!frames.has(call.frame)) frames.set(call.frame, frames.size)
      call.node = nodes.parent.push(call.parent?.node ?? -1) - 1
      nodes.frame.push(frames.get(call.frame) ?? 0)
    } else call.node = call.parent?.node ?? 0
    nodes.ownUs[call.node] = (nodes.ownUs[call.node] ?? 0) + call.ownUs
  }
  return { folded: sampled.length - kept.size, frames: [...frames.keys()], nodes }
}

function timelineOf(samples: [Call, number][]): CpuSamples['timeline'] {
  const step = Math.ceil(samples.length / MAX_TIMELINE)
  const timeline: CpuSamples['timeline'] = { node: [], us: [] }
  for (const [index, [{ node }, us]] of samples.entries()) {
    if (index % step === 0) timeline.node.push(node)
    const last = timeline.node.length - 1
    timeline.us[last] = (timeline.us[last] ?? 0) + us
  }
  return timeline
}
