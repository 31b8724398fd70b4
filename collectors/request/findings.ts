import type { Finding, Snapshot } from '../../src/authoring/index.ts'
import type { RequestData } from './index.ts'

export function requestFindings({ status, route }: Snapshot<RequestData>): Finding[] {
  if (!(status >= 400)) return []
  const title = `Answered ${status}${status === 404 && !route ? ': no route matched' : ''}`
  return [{ type: 'status', level: status >= 500 ? 'error' : 'warn', title }]
}
