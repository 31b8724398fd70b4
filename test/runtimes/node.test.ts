import { useProject } from './project.ts'
import { useServer } from './server.ts'
import { sharedChecks } from './shared.ts'

const project = useProject(['@hono/node-server', 'tsx'])
const node = [process.execPath, '--import', 'tsx', 'node.ts']

sharedChecks({
  project,
  server: useServer(project, node),
  plain: useServer(project, [...node, 'false']),
})
