import { expect, onTestFinished, test } from 'vitest'
import { BusEvent, EventBus, emissionChannel } from '../../src/events/bus.ts'

function recorded(subscriptions) {
  const bus = new EventBus('test')
  const heard = []
  for (const [label, pattern, priority] of subscriptions) {
    bus.on(pattern, async () => heard.push(label), priority)
  }
  return { bus, heard }
}

test('the highest priority runs first, and ties in order of attachment', async () => {
  const { bus, heard } = recorded([
    ['c', 'x', -1],
    ['b1', 'x'],
    ['a', 'x', 9],
    ['b2', 'x'],
  ])
  await bus.emit('x', new BusEvent())
  expect(heard).toEqual(['a', 'b1', 'b2', 'c'])
})

test('a star stands for one segment, or alone for all, and case is ignored', async () => {
  const { bus, heard } = recorded(
    ['*', 'init.*.*', 'INIT.user.*', 'init.*', 'final.*.*'].map((name) => [name, name]),
  )
  await bus.emit('init.User.create', new BusEvent())
  expect(heard).toEqual(['*', 'init.*.*', 'INIT.user.*'])
})

test('stopping holds for one emission, and an accepted answer ends it', async () => {
  const { bus, heard } = recorded([['low', '*', 0]])
  const event = new BusEvent()
  bus.on('stop', () => event.stopPropagation())
  bus.on('ask', () => 'answer')
  await bus.emit('stop', event)
  expect(await bus.emit('ask', event, (result) => result === 'answer')).toBe('answer')
  expect(heard).toEqual([])
  await bus.emit('ask', event)
  expect(heard).toEqual(['low'])
})

test('a listener that detaches itself does not make the next one be skipped', async () => {
  const { bus, heard } = recorded([['next', 'x', 0]])
  const detach = bus.on('x', () => heard.push('once') && detach())
  await bus.emit('x', new BusEvent())
  await bus.emit('x', new BusEvent())
  expect(heard).toEqual(['once', 'next', 'next'])
})

test('an observer learns each outcome, and the end even after a throw', async () => {
  const { bus } = recorded([['first', 'x', 2]])
  const fault = new Error('no')
  bus.on('x', () => Promise.reject(fault))
  const seen = []
  const observer = { listener: () => (outcome) => seen.push(outcome), end: () => seen.push('end') }
  onTestFinished(emissionChannel.listen((message) => Object.assign(message, { observer })))
  await expect(bus.emit('x', new BusEvent())).rejects.toBe(fault)
  expect(seen).toEqual(['continued', 'threw', 'end'])
})

test('it is idle only with no listener and no observer, and refuses bad arguments', () => {
  const bus = new EventBus('test')
  const detach = bus.on('x', () => {})
  expect(bus.idle).toBe(false)
  detach()
  expect(bus.idle).toBe(true)
  expect(() => bus.on('x', 5)).toThrow('must be a function')
  expect(() => bus.on('x', () => {}, 'high')).toThrow('must be a number')
})

test('emitNow gives a promise only from the first listener that does', async () => {
  const bus = new EventBus('test')
  const isText = (result) => typeof result === 'string'
  bus.on('*', () => 'last', 0)
  bus.on('slow', async () => 5)
  bus.on('stop', async (event) => event.stopPropagation())
  expect(bus.emitNow('quick', new BusEvent(), isText)).toBe('last')
  await expect(bus.emitNow('slow', new BusEvent(), isText)).resolves.toBe('last')
  await expect(bus.emitNow('stop', new BusEvent(), isText)).resolves.toBeUndefined()
})
