import { Form, type View } from 'hono-lantern/mvc'
import { type FormState, Heading } from '../site/components.tsx'

// The forms are `novalidate`, so that the server's errors are the ones you see.

const email = { name: 'email', type: 'email', autocomplete: 'email', required: true }
const password = { name: 'password', type: 'password', required: true }

export const register: View<{ form: FormState }> = ({ form }, { url }) => (
  <div class="narrow">
    <Heading title="Join Afterglow">
      Have an account? <a href={url('login')}>Log in</a>.
    </Heading>
    <Form
      form={form}
      class="card form"
      novalidate
      submit="Create account"
      fields={[
        { name: 'name', autocomplete: 'name', required: true },
        email,
        { ...password, hint: 'At least 10 characters.', autocomplete: 'new-password' },
        { ...password, name: 'passwordAgain', autocomplete: 'new-password' },
      ]}
    />
  </div>
)

export const login: View<{ form: FormState }> = ({ form }, { url, application }) => (
  <div class="narrow">
    <Heading title="Log in">
      New here? <a href={url('register')}>Create an account</a>.
    </Heading>
    <Form
      form={form}
      class="card form"
      novalidate
      submit="Log in"
      fields={[email, { ...password, autocomplete: 'current-password' }]}
    />
    {application.config.demoAccounts && (
      <section class="demo-accounts">
        <h2>Demo accounts</h2>
        {application.config.demoAccounts.map(({ email, password, note }) => (
          <p>
            <code>{email}</code> <code>{password}</code> <span>{note}</span>
          </p>
        ))}
      </section>
    )}
  </div>
)
