document.querySelector('[data-like]')?.addEventListener('click', async (event) => {
  const button = event.currentTarget
  const response = await fetch(`/rpc/like/toggle/${button.dataset.like}`, { method: 'POST' })
  const { d: result, e: error } = await response.json()
  button.querySelector('span').textContent = error ? error.m : result.likes
  if (result) button.setAttribute('aria-pressed', result.liked)
})

for (const button of document.querySelectorAll('[data-fetch]')) {
  button.addEventListener('click', async () => {
    const response = await fetch(button.dataset.fetch)
    const body = JSON.stringify(await response.json(), null, 2)
    const heading = `GET ${button.dataset.fetch} → ${response.status}`
    document.querySelector('output').textContent = `${heading}\n\n${body}`
  })
}

const chat = document.querySelector('[data-chat]')
if (chat) {
  const socket = new WebSocket(location.origin.replace('http', 'ws') + chat.dataset.chat)
  const button = chat.querySelector('button')
  const show = (line) => document.querySelector('[role="log"]').append(`\n${line}`)
  socket.addEventListener('open', () => {
    button.disabled = false
  })
  socket.addEventListener('close', () => {
    button.disabled = true
    show('The chat has closed. Reload the page to join again.')
  })
  socket.addEventListener('message', ({ data }) => {
    const { name, text } = JSON.parse(data)
    show(`${name}: ${text}`)
  })
  chat.addEventListener('submit', (event) => {
    event.preventDefault()
    socket.send(chat.elements.message.value)
    chat.elements.message.value = ''
  })
}
