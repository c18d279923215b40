import { AwsV4Signer } from 'aws4fetch';
import { asyncScheduler, switchMap } from 'rxjs';
import { resolve$, type Lazy } from '../../core/callbacks.js';
import { cannotAuthorize, checkCredential, type AppSyncAuth } from './auth.js';
import { regionOf } from './endpoints.js';

export interface AwsCredentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  /** Only temporary credentials have one. */
  readonly sessionToken?: string;
}

export interface IamAuthOptions {
  /** Credentials, or a provider such as those of the AWS SDK. It is asked for each signature, so it should cache. */
  readonly credentials: Lazy<AwsCredentials>;
  /** Default: the region in the URL. A custom domain has none. */
  readonly region?: string;
}

/** Authorises with IAM, by Signature Version 4. It never looks for credentials by itself. */
export const iamAuth =
  ({ credentials, region: givenRegion }: IamAuthOptions): AppSyncAuth =>
  ({ url, headers, body }) =>
    resolve$<Partial<AwsCredentials> | undefined>(credentials, 'credentials').pipe(
      switchMap(async (given) => {
        const { accessKeyId, secretAccessKey, sessionToken } = given ?? {};
        const region = givenRegion ?? regionOf(url);
        if (!region) throw cannotAuthorize('iamAuth needs the option region, since a custom domain does not show it');
        const token = sessionToken && checkCredential(sessionToken, 'sessionToken');
        const datetime = new Date(asyncScheduler.now()).toISOString().replace(/[:-]|\.\d+/g, '');
        const signer = new AwsV4Signer({
          accessKeyId: checkCredential(accessKeyId, 'accessKeyId'),
          secretAccessKey: checkCredential(secretAccessKey, 'secretAccessKey'),
          sessionToken: token,
          service: 'appsync',
          region,
          datetime,
          method: 'POST',
          url,
          headers,
          body,
          allHeaders: true,
        });
        return {
          ...headers,
          'x-amz-date': datetime,
          ...(token && { 'X-Amz-Security-Token': token }),
          Authorization: await signer.authHeader(),
        };
      }),
    );
