/**
 * The scalars that AWS AppSync adds to every schema, and so are not declared in its SDL, with the type that each has in
 * JSON. `AWSJSON` travels as a string that holds JSON text, and `AWSTimestamp` as a number of seconds.
 */
export const APPSYNC_SCALARS = {
  AWSDate: 'string',
  AWSDateTime: 'string',
  AWSEmail: 'string',
  AWSIPAddress: 'string',
  AWSJSON: 'string',
  AWSPhone: 'string',
  AWSTime: 'string',
  AWSTimestamp: 'number',
  AWSURL: 'string',
} as const;
