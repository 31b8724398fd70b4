import { ActionController, type ActionEvent } from 'hono-lantern/mvc'
import type { CommunityBroker } from '../services.ts'
import type { FormState } from '../site/components.tsx'
import { formView, withObjections } from '../site/forms.ts'
import { attempt, registration } from './schemas.ts'
import { sessionOf } from './session.ts'

const registerView = (form: FormState) => formView('account/register', 'Join', form)
const loginView = (form: FormState) => formView('account/login', 'Log in', form)

export class AccountController extends ActionController {
  readonly #broker: CommunityBroker

  constructor(broker: CommunityBroker) {
    super()
    this.#broker = broker
  }

  async registerAction({ c, form, flash, redirect }: ActionEvent) {
    const result = await form(registration)
    if (!result.valid) return registerView(result)
    try {
      const member = await this.#broker.service('user').register(result.data)
      sessionOf(c).set('memberId', member.id)
      flash(`Welcome to Afterglow, ${member.name}.`, 'success')
      return redirect.toRoute('home')
    } catch (error) {
      return registerView(withObjections(result, error))
    }
  }

  async loginAction({ c, form, flash, redirect }: ActionEvent) {
    const result = await form(attempt)
    if (!result.valid) return loginView(result)
    const answers = await this.#broker.service('auth').until(Boolean).authenticate(result.data)
    const verdict = answers.last() ?? { refused: 'Logging in is not possible now.' }
    if ('refused' in verdict) return loginView({ ...result, errors: { '': [verdict.refused] } })
    sessionOf(c).set('memberId', verdict.member.id)
    flash(`Welcome back, ${verdict.member.name}.`, 'success')
    return redirect.toRoute('home')
  }

  logoutAction({ c, flash, redirect }: ActionEvent) {
    sessionOf(c).deleteSession()
    flash('You are logged out.')
    return redirect.toRoute('home')
  }
}
