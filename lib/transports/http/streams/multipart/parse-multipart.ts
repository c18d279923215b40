import type { OperatorFunction } from 'rxjs';
import type { GraphQLResult } from '../../../../operation/result.js';
import { resultReader } from '../results.js';
import { stage, type DecodeOptions } from '../stage.js';
import { CLOSING_DELIMITER, partReader } from './split-parts.js';

/** Decodes a multipart subscription body into GraphQL results. */
export const parseMultipart = (
  boundary: string,
  options?: DecodeOptions,
): OperatorFunction<Uint8Array, GraphQLResult> =>
  stage((output) => {
    const { onMessage, onEndWithout } = resultReader(options ?? {}, output);
    return partReader(boundary, options ?? {}, output, {
      onPart: onMessage,
      onUnclosed: () => onEndWithout(CLOSING_DELIMITER),
    });
  });
