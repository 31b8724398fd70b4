import { isObject } from '../../options/rules.ts'
import { toJson } from '../json.ts'
import type { Job } from './job.ts'
import { labelOf } from './runner.ts'

/**
 * A job as JSON data. JSON turns an `undefined` argument into `null`, so `absent` lists the indexes
 * of those arguments.
 */
export function toStored(job: Job): unknown {
  const absent = job.command.args.flatMap((arg, index) => (arg === undefined ? [index] : []))
  return JSON.parse(toJson({ ...job, absent }, `The arguments or identity of ${labelOf(job)}`))
}

/** `undefined` if something else put the data on the queue. */
export function fromStored(data: unknown): Job | undefined {
  if (!isObject(data) || !isObject(data.command) || !Array.isArray(data.absent)) return undefined
  const { absent, ...job } = data as unknown as Job & { absent: number[] }
  const args = job.command.args.map((arg, index) => (absent.includes(index) ? undefined : arg))
  return { ...job, command: { ...job.command, args, identity: job.command.identity } }
}
