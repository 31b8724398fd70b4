/** A function. A native one, or a state such as `(idle)`, has no file and is on line 0. */
export interface CpuFrame {
  name: string
  file: string
  line: number
  column: number
  /** In the user's own code. */
  user: boolean
}

/** What was sampled. It is flat, since a tree would be deeper than a snapshot may be. */
export interface CpuSamples {
  /** Time in which the process ran code or collected garbage. */
  busyMs: number
  /** Time in which it waited. */
  idleMs: number
  gcMs: number
  /** Time in the user's functions, and in all that they called. */
  userMs: number
  sampleCount: number
  /** Call paths past the limit, whose time is counted as their caller's own. */
  folded: number
  frames: CpuFrame[]
  /** The call tree, as columns. Node 0 is the root, and a parent stands before its children. */
  nodes: { parent: number[]; frame: number[]; ownUs: number[] }
  /** Which node ran, and for how long, in order. A long recording is thinned. */
  timeline: { node: number[]; us: number[] }
}

export interface CpuRecording extends CpuSamples {
  /** How many other requests ran meanwhile. The samples are the whole process's. */
  overlapping: number
  /** What starting the profiler added to the request's time. */
  startupMs: number
  /** The request outlasted `maxMs`, so its end is missing. */
  cut: boolean
}

/**
 * `null` for a request that did not ask for a recording. `refused` says why there is none, and
 * `unsupported` that this runtime can never make one.
 */
export type CpuData = CpuRecording | { refused: string; unsupported?: boolean } | null
