import { render } from 'preact'
import { connect } from './client/feed.ts'
import { followAddress } from './full-page/address.ts'
import css from './full-page/full-page.css'
import { FullPage } from './full-page/full-page.ts'
import { html } from './kit/html.ts'
import { adoptStyles } from './kit/styles.ts'
import theme from './kit/theme.css'
import { workspaceCss } from './workspace/workspace.ts'

adoptStyles(document, theme + workspaceCss + css)
followAddress()
connect()
render(html`<${FullPage} />`, document.body)
