import { ConsoleController, type ConsoleEvent } from 'hono-lantern/mvc'
import type { CommunityBroker } from '../services.ts'

export class UserConsole extends ConsoleController {
  readonly #broker: CommunityBroker

  constructor(broker: CommunityBroker) {
    super()
    this.#broker = broker
  }

  async listAction() {
    const accounts = await this.#broker.service('user').list()
    const lines = accounts.map(
      ({ name, email, active }) =>
        `${name.padEnd(20)} ${email.padEnd(28)} ${active ? 'active' : 'inactive'}`,
    )
    return lines.join('\n')
  }

  async activateAction({ params }: ConsoleEvent) {
    const { name } = await this.#broker.service('user').setActive(params('email', ''), true)
    return `${name} can log in.`
  }

  async deactivateAction({ params }: ConsoleEvent) {
    const { name } = await this.#broker.service('user').setActive(params('email', ''), false)
    return `${name} can no longer log in.`
  }
}
