import { type Entry, type Json, MASK, type Snapshot } from '../../src/authoring/index.ts'
import type { AuthData } from './index.ts'

const NAMES = ['name', 'username', 'preferred_username', 'email', 'sub', 'id', 'userId']
const MAX_VALUE = 24

const isShown = (value: unknown): value is string | number =>
  typeof value === 'number' || (typeof value === 'string' && value !== '' && value !== MASK)

function nameOf(user: Json): string {
  const fields = Object(Object(user).$type === 'instance' ? Object(user).props : user)
  return String([user, ...NAMES.map((name) => fields[name])].find(isShown) ?? 'signed in')
}

export function authEntry(auth: Snapshot<AuthData>): Entry | null {
  if (!auth) return null
  const name = nameOf(auth.user)
  const details: Entry['details'] = { User: name.slice(0, 200), Via: auth.via }
  if (auth.signedOut) details.Session = 'ended'
  if (auth.expiresAt)
    details.Expires = `${auth.expiresAt.replace(/:\d\d\..*/, '').replace('T', ' ')} UTC`
  const value = name.length > MAX_VALUE ? `${name.slice(0, MAX_VALUE - 1)}…` : name
  return {
    label: 'User',
    value,
    ...(auth.signedOut && { unit: 'signed out' }),
    icon: 'auth',
    details,
  }
}
