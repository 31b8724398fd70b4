import { defineCollector, keyValue } from 'hono-lantern'
import { memberOf } from './session.ts'

/** This module's own toolbar entry: whether the request ran as a member. */
export const visitorCollector = defineCollector({
  name: 'visitor',
  collect: (c) => ({ member: memberOf(c) ?? null }),
  entry: ({ member }) => ({
    label: 'Visitor',
    value: member ? 'Member' : 'Guest',
    icon: 'M2 4h12v9H2zM6 6.5a1 1 0 1 0 .01 0M4.5 11h3M10 7h2M10 10h2',
    panel: [keyValue(member ? { Name: member.name, Id: member.id } : { 'Logged in': false })],
  }),
})
