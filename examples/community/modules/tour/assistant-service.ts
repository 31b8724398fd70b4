import type { CommunityBroker, Dependencies } from '../services.ts'
import { postJson } from './post-json.ts'
import { MODEL_PATH } from './pretend-model.ts'

interface Message {
  role: 'system' | 'user' | 'assistant' | 'tool'
  content: string
  tool_calls?: { id: string }[]
  tool_call_id?: string
}

const TOOLS = [
  { type: 'function', function: { name: 'newest_picture', description: 'Its title and author' } },
]

/** One turn of the model's. A real app would leave this to the AI SDK or a provider's client. */
async function complete(origin: string, messages: Message[]): Promise<Message> {
  const request = { model: 'pretend-model', stream: true, tools: TOOLS, messages }
  const events = await (await postJson(origin + MODEL_PATH, request)).text()
  const deltas: Partial<Message>[] = [...events.matchAll(/^data: (\{.*)$/gm)].map(
    ([, json = '']) => JSON.parse(json).choices[0].delta,
  )
  return {
    role: 'assistant',
    content: deltas.map(({ content }) => content ?? '').join(''),
    tool_calls: deltas.flatMap(({ tool_calls }) => tool_calls ?? []),
  }
}

export class AssistantService {
  readonly #broker: CommunityBroker

  constructor({ broker }: Dependencies) {
    this.#broker = broker
  }

  /** Asks the pretend model at a server, and runs the tool that it calls. */
  async ask(origin: string, question: string): Promise<string> {
    const messages: Message[] = [
      { role: 'system', content: 'You guide visitors around the Afterglow gallery.' },
      { role: 'user', content: question },
    ]
    const reply = await complete(origin, messages)
    const [call] = reply.tool_calls ?? []
    if (!call) return reply.content

    const [newest] = await this.#broker.service('picture').latest(1)
    const content = newest ? `“${newest.title}” by ${newest.author}` : 'yet to come'
    messages.push(reply, { role: 'tool', tool_call_id: call.id, content })
    return (await complete(origin, messages)).content
  }
}
