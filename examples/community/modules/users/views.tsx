import type { View } from 'hono-lantern/mvc'
import { Field, FormErrors, type FormState, Heading } from '../site/components.tsx'

// The forms are `novalidate`, so that the server's errors are the ones you see.

export const register: View<{ form: FormState }> = ({ form }, { url }) => (
  <div class="narrow">
    <Heading title="Join Afterglow">
      Have an account? <a href={url('login')}>Log in</a>.
    </Heading>
    <form class="card form" method="post" novalidate>
      <Field form={form} name="name" label="Name" autocomplete="name" />
      <Field form={form} name="email" label="Email" type="email" autocomplete="email" />
      <Field
        form={form}
        name="password"
        label="Password"
        type="password"
        hint="At least 10 characters."
        autocomplete="new-password"
      />
      <Field
        form={form}
        name="passwordAgain"
        label="Password again"
        type="password"
        autocomplete="new-password"
      />
      <button type="submit" class="button">
        Create account
      </button>
    </form>
  </div>
)

export const login: View<{ form: FormState }> = ({ form }, { url, application }) => (
  <div class="narrow">
    <Heading title="Log in">
      New here? <a href={url('register')}>Create an account</a>.
    </Heading>
    <form class="card form" method="post" novalidate>
      <FormErrors form={form} />
      <Field form={form} name="email" label="Email" type="email" autocomplete="email" />
      <Field
        form={form}
        name="password"
        label="Password"
        type="password"
        autocomplete="current-password"
      />
      <button type="submit" class="button">
        Log in
      </button>
    </form>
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
