/** Jenkins, Azure Pipelines and the clouds' own services do not set `CI`. */
const SIGNS = ['CI', 'WORKERS_CI', 'BUILD_ID', 'BUILD_NUMBER', 'TF_BUILD', 'CODEBUILD_BUILD_ID']

export const isSet = (name: string): boolean =>
  !['', '0', 'false'].includes(process.env[name] ?? '')

/** There, nobody answers a question, the log is no secret, and no file outlasts the job. */
export const isCi = (): boolean => SIGNS.some(isSet)
