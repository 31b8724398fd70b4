import { dataProperty } from './properties.ts'

/** Each kind of client, by methods that only such a class has together. */
const CLIENTS: [kind: string, methods: string][] = [
  ['Pool', 'query connect end'], // pg, Neon, mysql2's connections
  ['Pool', 'query getConnection end'],
  ['Database', 'prepare exec'], // SQLite's drivers, D1
  ['Database', 'execute batch transaction'], // libSQL
  ['PGlite', 'query exec transaction'],
  ['Kysely', 'selectFrom insertInto'],
  ['PrismaClient', '$connect $transaction'],
  ['TypeORM', 'createQueryBuilder query'],
  ['Sequelize', 'define authenticate query'],
  ['MongoClient', 'db connect startSession'],
  ['MongoDB', 'aggregate createIndex watch'],
  ['Mongoose', 'model startSession'],
  ['SupabaseClient', 'from rpc channel'],
  ['Redis', 'sendCommand multi'],
  ['Redis', 'pipeline multi'],
  ['Queue', 'waitUntilReady disconnect'], // BullMQ
  ['Logger', 'child bindings flush'], // pino
  ['Logger', 'info warn error debug'],
  ['Mailer', 'sendMail use'],
  ['Stripe', 'getApiField getClientUserAgent'],
  ['Client', 'buildRequest makeRequest'], // OpenAI, Anthropic
  ['Socket', 'pipe setKeepAlive'],
  ['Server', 'listen getConnections'],
]
const DRIZZLE = Symbol.for('drizzle:entityKind')
/** A class that was made by a function, or minified, has a name that says nothing. */
const NO_NAME = /^(.{0,2}|Object|Class|Commander|EventEmitter)$/

const kinds = new WeakMap<object, string | null>()

/** The name to show for a library's client, whose insides are large and of no interest. */
export function clientName(value: object, className: string): string | undefined {
  const prototype: object = Object.getPrototypeOf(value)
  let kind = kinds.get(prototype)
  if (kind === undefined) {
    kind = kindOf(value, prototype) ?? null
    kinds.set(prototype, kind)
  }
  if (kind === null) return undefined
  return NO_NAME.test(className) ? kind : className
}

function kindOf(value: object, prototype: object): string | undefined {
  const has = (method: string): boolean => typeof dataProperty(prototype, method) === 'function'
  const type = dataProperty(prototype, 'constructor')
  if (typeof type === 'function' && dataProperty(type, DRIZZLE)) return 'Drizzle'
  // The AWS SDK's clients.
  if (has('send') && Object.hasOwn(value, 'middlewareStack')) return 'Client'
  return CLIENTS.find(([, methods]) => methods.split(' ').every(has))?.[0]
}
