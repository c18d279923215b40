import { nodeNetwork } from 'rxgql/node';
import { runScenarios } from '../remote-scenarios.mjs';

const { protocol, addresses, network } = JSON.parse(process.argv[2]);
console.log(JSON.stringify(await runScenarios(protocol, addresses, network && nodeNetwork(network))));
