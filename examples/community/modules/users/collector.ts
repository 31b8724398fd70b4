import { defineCollector, keyValue } from 'hono-lantern'
import { memberOf } from './session.ts'

/** This module's own toolbar entry: who the request ran as. */
export const visitorCollector = defineCollector({
  name: 'visitor',
  collect: (c) => ({ member: memberOf(c) ?? null }),
  entry: ({ member }) => ({
    label: 'Visitor',
    value: member?.name ?? 'Guest',
    icon: 'session',
    panel: [keyValue(member ? { Name: member.name, Id: member.id } : { 'Logged in': false })],
  }),
})
