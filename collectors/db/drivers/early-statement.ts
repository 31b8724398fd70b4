import { type Connection, Refusal } from '../record/connection.ts'

/** A SQLite statement does not know its database, so one prepared before the hooks has none. */
export const unknownDatabase = (driver: string): Connection => ({
  name: driver,
  driver,
  dialect: 'sqlite',
  explain() {
    throw new Refusal(
      'This statement was prepared before lantern() was called, so its database is not known. Prepare it later, such as on first use, to get its plan.',
    )
  },
})
