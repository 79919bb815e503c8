// 'hilbench/sockets'. docs/sockets.md describes it.
export { connect, type ConnectOptions } from './connect.js';
export * from './constants.js';
export type { Address, Network } from './network.js';
export type { BindOptions, PortRange } from './ports.js';
export { RealNetwork } from './real-network.js';
export { createServer, type AcceptOptions, type Server } from './server.js';
export type { Socket, TransferOptions } from './socket.js';
export { createUdpSocket, type Datagram, type UdpSocket } from './udp.js';
export { VirtualNetwork, type VirtualNetworkOptions } from './virtual-network.js';
export { SocketError, type SocketFailure, type WaitOptions } from './wait.js';
