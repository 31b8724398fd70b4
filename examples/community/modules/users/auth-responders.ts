import type { Client } from '@libsql/client'
import { measure } from 'hono-lantern'
import { rowsOf } from '../database/rows.ts'
import type { Dependencies } from '../services.ts'
import { verifyPassword } from './passwords.ts'
import type { Member } from './user-service.ts'

export interface Attempt {
  email: string
  password: string
}

export type Verdict = { member: Member } | { refused: string }

/** Responders are asked in turn until one gives a verdict, so a module can add a rule of its own. */
export interface Authenticator {
  authenticate(attempt: Attempt): Promise<Verdict | undefined>
}

/** Refuses a wrong password, and leaves the rest to the next responder. */
export class PasswordResponder implements Authenticator {
  readonly #db: Client

  constructor({ container }: Dependencies) {
    this.#db = container.get('db')
  }

  async authenticate({ email, password }: Attempt): Promise<Verdict | undefined> {
    const sql = 'select password_hash as hash from users where email = ?'
    const [user] = rowsOf<{ hash: string }>(await this.#db.execute(sql, [email]))
    const isRight = await measure('check the password', () => verifyPassword(password, user?.hash))
    return isRight ? undefined : { refused: 'The email address or the password is wrong.' }
  }
}

/** Has the last word: an active account is let in. */
export class StatusResponder implements Authenticator {
  readonly #db: Client

  constructor({ container }: Dependencies) {
    this.#db = container.get('db')
  }

  async authenticate({ email }: Attempt): Promise<Verdict> {
    const sql = 'select id, name from users where email = ? and active'
    const [member] = rowsOf<Member>(await this.#db.execute(sql, [email]))
    return member ? { member } : { refused: 'This account is inactive.' }
  }
}
