import { EventEmitter, once } from 'node:events'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import { collectorState } from 'hono-lantern'
import nodemailer from 'nodemailer'
import nodemailer6 from 'nodemailer6'
import { describe, expect, onTestFinished, test } from 'vitest'
import { mail as ownMail, sendMail as ownSendMail } from '../../examples/collectors/mail.ts'
import { gate, lanternApp, testLantern } from '../support/app.ts'
import { serveApp } from '../support/serve.ts'

const MESSAGE = { from: 'shop@shop.test', to: 'ada@shop.test', subject: 'Hello', text: 'Hi' }
const json = nodemailer.createTransport({ jsonTransport: true })

async function siteThat(work, options = {}) {
  const app = lanternApp(options).get('/', async (c) => {
    await work(c)
    return c.text('ok')
  })
  return serveApp(app)
}

async function profileAfter(work, options = {}) {
  const profile = await (await siteThat(work, options)).profile('/')
  expect([profile.status, profile.errors]).toEqual([200, []])
  return profile
}

/** An SMTP server that refuses the recipient `nobody`, and keeps the lines that it is sent. */
async function startSmtp() {
  const lines = []
  const server = createServer((socket) => {
    let inData = false
    socket.on('error', () => {}).write('220 ready\r\n')
    createInterface(socket)
      .on('error', () => {})
      .on('line', (line) => {
        lines.push(line)
        if (inData && line !== '.') return
        inData = line === 'DATA'
        const refuses = line.startsWith('RCPT TO:<nobody')
        socket.write(inData ? '354 go on\r\n' : refuses ? '550 No such user\r\n' : '250 ok\r\n')
      })
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  return { lines, address: { host: '127.0.0.1', port: server.address().port } }
}

describe.each([
  ['10', nodemailer],
  ['6', nodemailer6],
])('nodemailer %s', (_, { createTransport }) => {
  test('a message has its defaults, bodies, attachments and span, and arrives whole', async () => {
    const smtp = await startSmtp()
    const transport = createTransport(smtp.address, { from: { name: 'Shop', address: 's@x.test' } })
    transport.use('compile', (mail, done) => {
      mail.data.html = Buffer.from('<p>From a template</p>')
      setImmediate(done)
    })
    const { collectors, findings } = await profileAfter(() =>
      transport.sendMail({
        to: ['ada@shop.test', { name: 'Bob', address: 'bob@shop.test' }],
        bcc: 'log@shop.test',
        subject: 'Hello',
        text: Readable.from(['streamed text']),
        attachments: [
          { filename: 'a.txt', content: 'aGk=', encoding: 'base64', contentType: 'text/plain' },
          { filename: 'b.bin', content: Readable.from(['streamed file']) },
        ],
      }),
    )
    expect(collectors.mail.messages).toEqual([
      {
        from: 'Shop <s@x.test>',
        to: 'ada@shop.test, Bob <bob@shop.test>',
        bcc: 'log@shop.test',
        subject: 'Hello',
        html: '<p>From a template</p>',
        note: expect.stringContaining('not read'),
        attachments: [
          { filename: 'a.txt', contentType: 'text/plain', size: 2 },
          { filename: 'b.bin', contentType: null, size: null },
        ],
        transport: 'SMTP',
        startMs: expect.any(Number),
        durationMs: expect.any(Number),
        site: expect.objectContaining({ file: import.meta.filename }),
      },
    ])
    expect(smtp.lines).toEqual(expect.arrayContaining(['streamed text', btoa('streamed file')]))
    expect(collectors.time.spans).toMatchObject([{ name: 'mail to ada@shop.test' }])
    expect(findings.filter(({ collector }) => collector === 'mail')).toEqual([])
    expect(Object.hasOwn(transport.transporter, 'send')).toBe(false)
  })

  test('failures are findings, and reach the promise or the callback as they are', async () => {
    const transport = createTransport((await startSmtp()).address)
    const broken = createTransport({ jsonTransport: true })
    const fault = new Error('No such template')
    broken.use('compile', (_mail, done) => done(fault))
    const refused = { ...MESSAGE, to: 'nobody@shop.test' }
    const { collectors, findings } = await profileAfter(async () => {
      await expect(transport.sendMail(refused)).rejects.toMatchObject({ code: 'EENVELOPE' })
      expect(await new Promise((resolve) => broken.sendMail(MESSAGE, resolve))).toBe(fault)
      await transport.sendMail({ ...refused, cc: 'ada@shop.test' })
    })
    expect(collectors.mail).toMatchObject({ count: 3, failed: 2 })
    expect(findings.filter(({ collector }) => collector === 'mail')).toMatchObject([
      { level: 'error', detail: expect.stringContaining('550 No such user'), site: {} },
      { level: 'error', title: 'The mail "Hello" failed', detail: 'No such template' },
      { level: 'warn', title: 'The mail "Hello" was refused for nobody@shop.test' },
    ])
  })

  test('20 requests that share one pooled connection each get their own outcome', async () => {
    const { address } = await startSmtp()
    const pool = createTransport({ ...address, pool: true, maxConnections: 2 })
    onTestFinished(() => pool.close())
    const site = await siteThat((c) =>
      pool.sendMail({ ...MESSAGE, to: c.req.query('to') }).catch(() => {}),
    )
    const all = Array.from({ length: 20 }, (_, n) => `${n % 5 ? 'user' : 'nobody'}${n}@shop.test`)
    const profiles = await Promise.all(all.map((to) => site.profile(`/?to=${to}`)))
    expect(profiles.map(({ collectors }) => collectors.mail)).toMatchObject(
      all.map((to) => ({ failed: to.startsWith('nobody') ? 1 : 0, messages: [{ to }] })),
    )
  })
})

test('a name with a comma is quoted, and the span has the address', async () => {
  const to = { name: 'Zoë, A', address: 'z@x.test' }
  const { collectors } = await profileAfter(() => json.sendMail({ ...MESSAGE, to }))
  expect(collectors.mail.messages[0].to).toBe('"Zoë, A" <z@x.test>')
  expect(collectors.time.spans).toMatchObject([{ name: 'mail to z@x.test' }])
})

test('a message that nodemailer itself refuses has failed', async () => {
  const { collectors } = await profileAfter(() =>
    json.sendMail({ ...MESSAGE, cc: 'bob@shop.test', maxRecipients: 1 }).catch(() => {}),
  )
  expect(collectors.mail.messages).toMatchObject([{ error: expect.stringContaining('refused') }])
})

test('a mail that ends after the response updates the profile', async () => {
  const { open, opened } = gate()
  const slow = nodemailer.createTransport({ send: (_mail, done) => void opened.then(done) })
  const site = await siteThat(() => void slow.sendMail(MESSAGE).catch(() => {}))
  const response = await site.fetch('/')
  const message = async () => (await site.profileOf(response)).collectors.mail.messages[0]
  expect(await message()).toMatchObject({ transport: 'custom', durationMs: null })
  open(new Error('Too late'))
  await expect.poll(message).toMatchObject({ error: 'Too late' })
})

describe('masking', () => {
  const TOKEN = 'Zk3Jx9QmZp2Lw8RvT5nYb7Hc'
  const UUID = '0b9f6c1e-52a7-4d3b-9c8e-7f1a2b3c4d5e'

  test.each([
    [`https://shop.test/api/auth/reset-password/${TOKEN}?callbackURL=%2F`, TOKEN],
    [`https://shop.test/r/${TOKEN}.`, TOKEN],
    [`https://shop.test/go?lang=en&amp;t=${TOKEN}&amp;x=1`, TOKEN],
    [`https://shop.test/#${TOKEN}`, TOKEN],
    [`shop://open/${TOKEN}==`, TOKEN],
    [`https://shop.test/set-password/${UUID}`, UUID],
    ['https://shop.test/in?code=k7Qp2x', 'k7Qp2x'],
    ['Your verification code is:</p> <p style="color:#112233"><b>482913</b>', '482913'],
    ['Your temporary password is: Xk29fjQ1zz', 'Xk29fjQ1zz'],
    ['Your new password for Shop is <b>p4$s(w+rd</b>.', 'p4$s(w+rd'],
    ['Use 482913 to verify your account', '482913'],
    ['Your code is k7qp2x', 'k7qp2x'],
    ['Your code for order 100234, good for 10min: 553311', '553311'],
    ['482 913 is your Shop code', '482 913'],
    ['Password: <b>tr0ub4dor-3</b>', 'tr0ub4dor-3'],
  ])('%s', async (text, secret) => {
    const html = `<a href="${text.includes('"') ? '' : text}">${text}</a>`
    const send = () => json.sendMail({ ...MESSAGE, subject: text, text, html })
    const profile = await profileAfter(send)
    expect(profile.collectors.mail.messages[0].text).toContain('[masked]')
    expect(JSON.stringify(profile)).not.toContain(secret)
    const shown = await profileAfter(send, { redact: false })
    expect(shown.collectors.mail.messages).toMatchObject([{ subject: text, text, html }])
  })

  test('a code that stands alone is masked only if the mail is about one', async () => {
    const html = '<p>Order</p><p>100234</p><h1>736251</h1>'
    const { collectors } = await profileAfter(async () => {
      for (const subject of ['Your verification code', 'Verify your email', 'Shipped'])
        await json.sendMail({ ...MESSAGE, subject, html })
    })
    const masked = html.replace('736251', '[masked]')
    expect(collectors.mail.messages.map((it) => it.html)).toEqual([masked, masked, html])
  })

  test('orders, prices, dates and talk of passwords stay', async () => {
    const texts = [
      'Show the code at the desk on 2026-12-21 or 21/12/1999, with order 100234 and 1299.00 or 4500 EUR.',
      'Your password is expiring. A password is case-sensitive.',
      'Use SAVE20 to get 20% off. Promo code SAVE20. Zip code 94107.',
      'Invoice\n88123\nTotal\n$1299',
    ]
    const { collectors } = await profileAfter(async () => {
      for (const text of texts) await json.sendMail({ ...MESSAGE, text })
    })
    expect(collectors.mail.messages.map(({ text }) => text)).toEqual(texts)
  })

  test('ordinary links and numbers stay', async () => {
    const text = `Order 482913, postal code 10115. https://shop.test/blog/how-to-brew-green-tea?utm_source=newsletter&orderId=${UUID}`
    const { collectors } = await profileAfter(() => json.sendMail({ ...MESSAGE, text }))
    expect(collectors.mail.messages[0].text).toBe(text)
  })

  test('a token in a link is masked wherever the cut falls, and totals stay exact', async () => {
    let seed = 18
    const random = (below) => {
      seed = (seed * 48_271) % 2_147_483_647
      return seed % below
    }
    const profile = await profileAfter(async () => {
      for (let n = 0; n < 105; n++) {
        const start = n < 6 ? 'tea '.repeat((128 * 1024) / 4 - 5 - random(6)) : ''
        const html = `${start}https://shop.test/r/${TOKEN} ${'x '.repeat(random(3000))}`
        await json.sendMail({ ...MESSAGE, text: undefined, html })
      }
    })
    const { mail } = profile.collectors
    expect(mail).toMatchObject({ count: 105, omitted: 5 })
    expect(mail.messages[0].html).toMatch(/… \[\+\d+ characters\]$/)
    expect(mail.messages[99].note).toContain('not kept')
    expect(JSON.stringify(mail)).not.toContain(TOKEN.slice(0, 5))
    expect(JSON.stringify(mail).length).toBeLessThan(700_000)
  })
})

describe("the app's own mail collector", () => {
  const work = async () => {
    await json.sendMail(MESSAGE)
    await ownSendMail('bob@shop.test', async () => {})
    collectorState('mail')?.sent.push({ to: 'eve@shop.test' })
  }

  test('replaces ours, hooks and panel included', async () => {
    const check = ({ collectors, entries }) => {
      expect(collectors.mail).toMatchObject([{ to: 'bob@shop.test' }, { to: 'eve@shop.test' }])
      expect(collectors.time.spans).toMatchObject([{ name: 'mail to bob@shop.test' }])
      expect(entries.find(({ name }) => name === 'mail').panel).toMatchObject([{ type: 'table' }])
    }
    check(await profileAfter(work, { collectors: { mail: ownMail } }))
    expect('getSocket' in new EventEmitter()).toBe(false)
    // Another app of the process brings our hooks in.
    testLantern()
    check(await profileAfter(work, { collectors: { mail: ownMail } }))
  })

  test('never gets our state in an app that does not list it', async () => {
    expect((await profileAfter(work)).collectors.mail.messages).toMatchObject([MESSAGE])
  })
})

test("an emitter's own getSocket works as ever, and closing removes the hooks", async () => {
  const methods = () => Object.getOwnPropertyDescriptors(Object.getPrototypeOf(json))
  const before = methods()
  const middleware = testLantern()
  const emitter = new EventEmitter()
  expect(emitter.getSocket).toBeUndefined()
  emitter.getSocket = 7
  expect({ ...emitter }.getSocket).toBe(7)
  await json.sendMail(MESSAGE)
  expect(methods()).not.toEqual(before)
  await middleware.close()
  expect(methods()).toEqual(before)
  expect('getSocket' in new EventEmitter()).toBe(false)
})
