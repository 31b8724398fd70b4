import type { CpuSamples } from '../../collectors/cpu/data.ts'

function urlOf(file: string): string {
  if (!/^([a-z]:)?[\\/]/i.test(file)) return file
  const path = file.replaceAll('\\', '/').replace(/[%#? ]/g, encodeURIComponent)
  return `file:///${path.replace(/^\//, '')}`
}

/** V8's own format, which Chrome's DevTools, VS Code and speedscope open. */
export function cpuprofile({ frames, nodes, timeline }: CpuSamples): object {
  const scripts = [...new Set(['', ...frames.map(({ file }) => file)])]
  const callFrames = frames.map(({ name, file, line, column }) => ({
    functionName: name === '(anonymous)' ? '' : name,
    scriptId: `${scripts.indexOf(file)}`,
    url: urlOf(file),
    lineNumber: line - 1,
    columnNumber: column - 1,
  }))
  const tree = nodes.frame.map((frame, node) => ({
    id: node + 1,
    callFrame: callFrames[frame],
    hitCount: 0,
    children: [] as number[],
  }))
  for (const [node, parent] of nodes.parent.entries()) tree[parent]?.children.push(node + 1)
  for (const node of timeline.node) {
    const sampled = tree[node]
    if (sampled) sampled.hitCount++
  }
  return {
    nodes: tree,
    startTime: 0,
    endTime: timeline.us.reduce((sum, us) => sum + us, 0),
    samples: timeline.node.map((node) => node + 1),
    // In V8's format a delta is the time before its sample; ours is the time after.
    timeDeltas: timeline.us.map((_, index) => timeline.us[index - 1] ?? 0),
  }
}
