import type { Context } from 'hono'
import { streamSSE } from 'hono/streaming'
import { z } from 'zod'

export const MODEL_PATH = '/pretend-model/v1/chat/completions'

const prompt = z.object({
  messages: z.array(z.object({ role: z.string(), content: z.string().nullish() })),
})

const TOOL_CALL = {
  index: 0,
  id: 'call_1',
  type: 'function',
  function: { name: 'newest_picture', arguments: '{}' },
}

const wordsOf = (text: string): string[] => text.split(/(?<= )/)

/**
 * Not a language model: a script that streams in the format of OpenAI's chat completions. It asks
 * for one tool, and then repeats what the tool said. It counts words as tokens.
 */
export async function pretendModel(c: Context): Promise<Response> {
  const { data } = prompt.safeParse(await c.req.json().catch(() => undefined))
  if (!data) return c.json({ error: { message: 'Send JSON with a list of "messages".' } }, 400)
  const result = data.messages.find(({ role }) => role === 'tool')?.content
  const answer = `I am only a pretend model, but my tool says that the newest is ${result}.`
  const deltas = result
    ? wordsOf(answer).map((content) => ({ content }))
    : [{ tool_calls: [TOOL_CALL] }]
  const usage = {
    prompt_tokens: data.messages.flatMap(({ content }) => wordsOf(content ?? '')).length,
    completion_tokens: deltas.length,
  }

  return streamSSE(c, async (stream) => {
    const send = (fields: object) =>
      stream.writeSSE({
        data: JSON.stringify({
          object: 'chat.completion.chunk',
          model: 'pretend-model',
          ...fields,
        }),
      })
    await stream.sleep(80)
    for (const delta of deltas) {
      await send({ choices: [{ index: 0, delta }] })
      await stream.sleep(10)
    }
    const last = { index: 0, delta: {}, finish_reason: result ? 'stop' : 'tool_calls' }
    await send({ choices: [last], usage })
    await stream.writeSSE({ data: '[DONE]' })
  })
}
