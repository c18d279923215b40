export { appSyncTransport, type AppSyncTransportOptions } from './appsync-transport.js';
export { apiKeyAuth, tokenAuth, type AppSyncAuth, type AuthRequest } from './auth.js';
export { iamAuth, type AwsCredentials, type IamAuthOptions } from './iam-auth.js';
