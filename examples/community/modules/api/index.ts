import { runConsole, serviceRoutes } from 'hono-lantern/broker'
import { ConsoleController, type ConsoleEvent, defineModule } from 'hono-lantern/mvc'
import { memberOf } from '../users/session.ts'
import { PictureApi } from './picture-api.ts'

class ServiceConsole extends ConsoleController {
  indexAction({ application, argv }: ConsoleEvent) {
    return runConsole(application.broker, argv.slice(1))
  }
}

/** The same services by three more ways in. Each operation says for itself which may reach it. */
export const api = defineModule({
  name: 'api',
  config: {
    routes: {
      'picture-api': {
        path: '/api/pictures[/:id]',
        constraints: { id: '\\d+' },
        defaults: { controller: 'picture-api' },
      },
    },
    commands: {
      'service ...': {
        controller: 'service-console',
        description: 'Ask the broker: "list", or "exec <service> <operation> [arguments...]"',
      },
    },
    controllers: {
      factories: { 'picture-api': (container) => new PictureApi(container.get('broker')) },
      invokables: { 'service-console': ServiceConsole },
    },
  },
  onBootstrap({ app, broker }) {
    app.route('/', serviceRoutes(broker, { identity: memberOf }))
  },
})
