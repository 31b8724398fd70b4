import { render } from 'preact'
import { connect } from './client/feed.ts'
import { followAddress } from './full-page/address.ts'
import css from './full-page/full-page.css'
import { FullPage } from './full-page/full-page.ts'
import { html } from './kit/html.ts'
import { adoptStyles, themeCss } from './kit/styles.ts'
import { workspaceCss } from './workspace/workspace.ts'

adoptStyles(document, themeCss + workspaceCss + css)
followAddress()
connect()
render(html`<${FullPage} />`, document.body)
