/** What the Account block says, in English and German. They are its settings, which a site can replace. */
export const ACCOUNT_MESSAGES = {
  email: ['Mail address', 'E-Mail-Adresse'],
  password: ['Password', 'Passwort'],
  code: ['Code', 'Code'],
  name: ['Name', 'Name'],
  signIn: ['Sign in', 'Anmelden'],
  signInText: [
    'Enter your address, and we will mail you a link and a code.',
    'Geben Sie Ihre Adresse ein. Wir senden Ihnen einen Link und einen Code.',
  ],
  sendLink: ['Send me a link', 'Link senden'],
  withPassword: ['Sign in with a password', 'Mit Passwort anmelden'],
  confirmLink: [
    'Press the button to sign in.',
    'Drücken Sie die Schaltfläche, um sich anzumelden.',
  ],
  startAgain: ['Ask for another mail', 'Eine neue Mail anfordern'],
  signedInAs: ['You are signed in as {email}.', 'Sie sind als {email} angemeldet.'],
  signOut: ['Sign out', 'Abmelden'],
  staff: [
    'As an editor, you can open every page.',
    'Als Mitglied der Redaktion können Sie jede Seite öffnen.',
  ],

  products: ['Your products', 'Ihre Produkte'],
  nothing: ['There is nothing here yet.', 'Hier ist noch nichts.'],
  product: ['Product', 'Produkt'],
  access: ['Access', 'Zugang'],
  content: ['Content', 'Inhalt'],
  learnMore: ['Learn more', 'Mehr erfahren'],
  bought: ['Bought', 'Gekauft'],
  free: ['Free access', 'Kostenloser Zugang'],
  trial: ['Trial until {date}', 'Testphase bis {date}'],
  active: ['Renews on {date}', 'Verlängert sich am {date}'],
  ending: ['Ends on {date}', 'Endet am {date}'],
  overdue: [
    'The payment has failed. Access ends on {date}.',
    'Die Zahlung ist fehlgeschlagen. Der Zugang endet am {date}.',
  ],
  browser: ['Open in this browser for a day', 'In diesem Browser einen Tag lang offen'],
  awaited: ['Awaiting payment', 'Zahlung ausstehend'],
  unpaid: ['The payment has failed', 'Die Zahlung ist fehlgeschlagen'],
  paused: ['Paused', 'Pausiert'],
  ended: ['Ended', 'Beendet'],
  lacking: ['Not bought', 'Nicht gekauft'],

  billing: ['Payments and subscriptions', 'Zahlungen und Abonnements'],
  manage: ['Manage {products}', '{products} verwalten'],
  profile: ['Your details', 'Ihre Angaben'],
  saveName: ['Save the name', 'Namen speichern'],
  currentPassword: [
    'Current password (not needed if you have just signed in)',
    'Bisheriges Passwort (direkt nach der Anmeldung nicht nötig)',
  ],
  newPassword: ['New password (at least 10 characters)', 'Neues Passwort (mindestens 10 Zeichen)'],
  savePassword: ['Save the password', 'Passwort speichern'],
  data: ['Your data', 'Ihre Daten'],
  export: ['Download my data', 'Meine Daten herunterladen'],
  delete: ['Delete my account', 'Mein Konto löschen'],
  deleteText: [
    'I understand that I lose access to all that I have here, for good.',
    'Mir ist klar, dass ich den Zugang zu allen Inhalten endgültig verliere.',
  ],
} as const

/** These and the problems are notices, which an action returns, or a URL names as `?notice=`. */
export const NEWS = {
  thanks: [
    'Thank you. Your purchase is open in this browser for a day. We have mailed you a link to your account, where it stays.',
    'Vielen Dank. Ihr Kauf ist in diesem Browser einen Tag lang offen. Dauerhaft finden Sie ihn in Ihrem Konto. Den Link dorthin erhalten Sie per Mail.',
  ],
  thanksToMember: ['Thank you for your purchase.', 'Vielen Dank für Ihren Kauf.'],
  pending: [
    'Thank you. Your payment is on its way. We will mail you as soon as it has arrived.',
    'Vielen Dank. Ihre Zahlung ist unterwegs. Wir schreiben Ihnen, sobald sie eingegangen ist.',
  ],
  owned: ['You have ordered this already.', 'Das haben Sie bereits bestellt.'],
  saved: ['Your name is saved.', 'Ihr Name ist gespeichert.'],
  passwordSaved: [
    'Your password is saved, and you are signed out everywhere else.',
    'Ihr Passwort ist gespeichert, und Sie sind überall sonst abgemeldet.',
  ],
  signedOut: ['You are signed out.', 'Sie sind abgemeldet.'],
  deleted: ['Your account is deleted.', 'Ihr Konto ist gelöscht.'],
  sent: [
    'If {email} has an account, a mail is on its way. Open its link, or type its code here.',
    'Falls {email} ein Konto hat, ist eine Mail unterwegs. Öffnen Sie den Link darin, oder geben Sie hier den Code ein.',
  ],
} as const

export const PROBLEMS = {
  failed: [
    'The payment has failed, and nothing was bought.',
    'Die Zahlung ist fehlgeschlagen, es wurde nichts gekauft.',
  ],
  unavailable: [
    'This does not work just now. Please try again in a minute.',
    'Das ist gerade nicht möglich. Bitte versuchen Sie es in einer Minute erneut.',
  ],
  badEmail: [
    'Please enter a mail address, such as name@example.com.',
    'Bitte geben Sie eine E-Mail-Adresse wie name@example.com ein.',
  ],
  badLink: [
    'This link has expired, or was used already. Please ask for a new one.',
    'Dieser Link ist abgelaufen oder wurde schon benutzt. Bitte fordern Sie einen neuen an.',
  ],
  badCode: ['This code is wrong, or has expired.', 'Dieser Code ist falsch oder abgelaufen.'],
  badPassword: [
    'The address or the password is wrong.',
    'Die Adresse oder das Passwort ist falsch.',
  ],
  badCurrent: [
    'That is not your current password. If you have forgotten it, sign out, and sign in by mail.',
    'Das ist nicht Ihr bisheriges Passwort. Wenn Sie es vergessen haben, melden Sie sich ab und per Mail wieder an.',
  ],
  shortPassword: [
    'A password has from 10 to 1,000 characters.',
    'Ein Passwort hat 10 bis 1.000 Zeichen.',
  ],
  longName: ['A name has at most 200 characters.', 'Ein Name hat höchstens 200 Zeichen.'],
  tooMany: [
    'There were too many attempts. Please try again in 15 minutes.',
    'Es gab zu viele Versuche. Bitte versuchen Sie es in 15 Minuten erneut.',
  ],
  expired: [
    'You were signed out, so nothing was changed. Please sign in again.',
    'Sie waren abgemeldet, daher wurde nichts geändert. Bitte melden Sie sich erneut an.',
  ],
  unconfirmed: [
    'Please tick the box to delete your account.',
    'Bitte setzen Sie das Häkchen, um Ihr Konto zu löschen.',
  ],
  subscribed: [
    'Please cancel your subscription first, or wait for the payment that is on its way. You would be charged for nothing.',
    'Bitte kündigen Sie zuerst Ihr Abonnement, oder warten Sie die ausstehende Zahlung ab. Sie würden sonst ohne Gegenleistung zahlen.',
  ],
} as const

export type Notice = keyof typeof NEWS | keyof typeof PROBLEMS
export type MessageKey = keyof typeof ACCOUNT_MESSAGES | Notice
export type Say = (key: MessageKey, values?: Readonly<Record<string, string>>) => string

export const isProblem = (notice: string): boolean => Object.hasOwn(PROBLEMS, notice)
export const isNotice = (text: string): text is Notice =>
  isProblem(text) || Object.hasOwn(NEWS, text)
