// The entry point of the implication kernel. It is described in ../screen.ts.

import { nodeCount } from '../../../design/circuit/kernel/graph';
import { loadCircuit } from '../../cnf/kernel/clauses';

export { imply } from './imply';

loadCircuit(nodeCount);
