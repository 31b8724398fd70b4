import { graphqlServer } from '@hono/graphql-server'
import fc from 'fast-check'
import { createSchema, createYoga } from 'graphql-yoga'
import { describe, expect, test } from 'vitest'
import { definitionsIn } from '../../../src/http/operations/graphql-document.ts'
import { lanternApp } from '../../support/app.ts'
import { errorsOf, postJson, refusedFields, serveOperations, userFrame } from './support.ts'

const schema = createSchema({
  typeDefs: `input Filter { year: Int }
    type Query { albums(filter: Filter): [String], me: String, broken: String }`,
  resolvers: {
    Query: {
      albums: () => ['Blue'],
      me: () => 'Ada',
      broken() {
        throw new RangeError('No such shelf')
      },
    },
  },
})
const yoga = createYoga({ schema, graphqlEndpoint: '/api', batching: true, logging: false })
const byYoga = (c) => yoga.fetch(c.req.raw)

describe.each([
  ['Yoga', byYoga],
  ['@hono/graphql-server', graphqlServer({ schema })],
])('%s', (_, handler) => {
  async function send(body) {
    const { origin, last } = await serveOperations(lanternApp().use('/api', handler))
    await postJson(`${origin}/api`, body)
    return last()
  }

  test("a resolver's error is shown with its stack", async () => {
    const profile = await send({ query: 'query Shelf { me broken }' })
    expect(profile.operation).toBe('Shelf')
    expect(errorsOf(profile)).toMatchObject([
      {
        name: 'RangeError',
        message: 'No such shelf',
        operation: 'Shelf (broken)',
        expected: false,
      },
    ])
    expect(userFrame(errorsOf(profile)[0]).source.code).toContain('No such shelf')
  })

  test('a wrong variable is a refused input', async () => {
    const query = 'query Albums($filter: Filter) { albums(filter: $filter) }'
    const profile = await send({ query, variables: { filter: { year: 'late' } } })
    expect(refusedFields(profile)).toEqual([['Albums', 'filter.year', 'late']])
    expect(profile.facts.errors).toBe(0)
  })
})

test('a batch and a GET are named', async () => {
  const { origin, last } = await serveOperations(lanternApp().use('/api', byYoga))
  const second = { query: 'query A { me } query B { albums }', operationName: 'B' }
  await postJson(`${origin}/api`, [{ query: '{ mine: albums, me }' }, second])
  expect((await last()).operation).toBe('albums+me, B')
  await (await fetch(`${origin}/api?query={me}`)).text()
  expect((await last()).operation).toBe('me')
})

test.each([
  ['# query No {\n query Yes($a: In = { b: "}" }) @live { a(b: ")") { c } }', ['Yes']],
  ['fragment F on Query { a } mutation Add { ...F }', ['Add']],
  ['{"match": 1}', []],
  ['query the albums {now}', []],
  ['select * from albums', []],
])('the operations of %j are %j', (text, names) => {
  expect(definitionsIn(text).map(({ name }) => name)).toEqual(names)
})

test('no string argument changes what a document is read as', () => {
  const check = (text) => {
    expect(definitionsIn(`query Q { a: b(c: ${JSON.stringify(text)}) { d } e }`)).toEqual([
      { name: 'Q', fields: ['b', 'e'], keys: ['a', 'e'] },
    ])
  }
  fc.assert(fc.property(fc.string(), check), { seed: 1 })
})
