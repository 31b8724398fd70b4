import type { Client } from '@libsql/client'
import { measure } from 'hono-lantern'
import { Contexts, Log, NotFoundError, ValidationError } from 'hono-lantern/broker'
import { rowsOf } from '../database/rows.ts'
import type { Dependencies } from '../services.ts'
import { hashPassword } from './passwords.ts'

/** What anyone may know of a member. It is also the identity of their service calls. */
export interface Member {
  id: number
  name: string
}

export interface Account extends Member {
  email: string
  active: 0 | 1
}

export class UserService {
  readonly #db: Client

  constructor({ container }: Dependencies) {
    this.#db = container.get('db')
  }

  @Log({ args: ['name'] })
  async register(details: { name: string; email: string; password: string }): Promise<Member> {
    const { name, email, password } = details
    const passwordHash = await measure('hash the password', () => hashPassword(password))
    const result = await this.#db.execute(
      `insert into users (name, email, password_hash) values (:name, :email, :passwordHash)
       on conflict (email) do nothing returning id, name`,
      { name, email, passwordHash },
    )
    const [member] = rowsOf<Member>(result)
    if (member) return member
    const errors = { email: ['That address has an account already.'] }
    throw new ValidationError('The account was not made.', { details: errors })
  }

  async findActive(id: number): Promise<Member | undefined> {
    const result = await this.#db.execute('select id, name from users where id = ? and active', [
      id,
    ])
    return rowsOf<Member>(result)[0]
  }

  /** It has the members' addresses, so it is open to the command line and not to HTTP. */
  @Contexts('cli')
  async list(): Promise<Account[]> {
    return rowsOf(await this.#db.execute('select id, name, email, active from users order by id'))
  }

  async setActive(email: string, active: boolean): Promise<Member> {
    const result = await this.#db.execute(
      'update users set active = ? where email = ? returning id, name',
      [active, email.trim().toLowerCase()],
    )
    const [member] = rowsOf<Member>(result)
    if (!member) throw new NotFoundError(`No member has the address ${email}.`)
    return member
  }
}
