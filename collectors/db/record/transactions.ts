import type { DbTransaction } from '../data.ts'
import type { TransactionStep } from '../sql/analysis.ts'
import type { Connection } from './connection.ts'
import type { Statement } from './statement.ts'

export interface Transaction extends DbTransaction {
  id: number
  /** A statement failed, after which PostgreSQL turns a COMMIT into a rollback. */
  aborted: boolean
}

const sessionOf = (connection: Connection): object | string => connection.session ?? connection

/** Groups a request's statements by the transaction that was open on their connection. */
export class Transactions {
  /** Those with a statement that is listed. */
  readonly listed: Transaction[] = []
  readonly #open = new Map<object | string, Transaction>()

  /** The transaction of a statement that begins now. */
  join(connection: Connection, step: TransactionStep | undefined, listed: boolean) {
    let transaction = this.#open.get(sessionOf(connection))
    if (step === 'begin' && !transaction) transaction = this.open(connection, listed)
    if (step === 'commit' || step === 'rollback') this.#open.delete(sessionOf(connection))
    if (transaction) transaction.count++
    return transaction
  }

  open(connection: Connection, listed: boolean): Transaction {
    const id = this.listed.length
    const transaction: Transaction = {
      id,
      count: 0,
      durationMs: 0,
      outcome: 'open',
      aborted: false,
    }
    this.#open.set(sessionOf(connection), transaction)
    if (listed) this.listed.push(transaction)
    return transaction
  }

  /** For a transaction that ends with no statement of its own. */
  close(connection: Connection, outcome: DbTransaction['outcome']): void {
    const transaction = this.#open.get(sessionOf(connection))
    if (transaction) transaction.outcome = outcome
    this.#open.delete(sessionOf(connection))
  }

  ended({ transaction, analysis: { step }, call, error, durationMs = 0 }: Statement): void {
    if (!transaction) return
    transaction.durationMs += durationMs
    if (step === 'rollback') transaction.outcome = 'rolled back'
    else if (step === 'commit') {
      transaction.outcome = error === null && !transaction.aborted ? 'committed' : 'rolled back'
    } else if (error === null) transaction.aborted &&= step !== 'rollback to'
    else if (step === 'begin' && transaction.count === 1) this.close(call.connection, 'rolled back')
    else transaction.aborted = call.connection.dialect === 'postgres'
  }
}
