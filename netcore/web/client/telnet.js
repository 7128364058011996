// The client's side of telnet: bytes in, calls and replies out.

const IAC = 255, DONT = 254, DO = 253, WONT = 252, WILL = 251, SB = 250, GA = 249, IP = 244, SE = 240, EOR = 239;
const ECHO = 1, SGA = 3, END_OF_RECORD = 25, NAWS = 31, ENVIRON = 39, MSSP = 70, GMCP = 201;

const SERVER_MAY = new Set([ECHO, SGA, END_OF_RECORD, MSSP, GMCP]);
const CLIENT_WILL = new Set([NAWS, ENVIRON]);
const MAX_SUBNEGOTIATION = 1 << 20;

// MTTS: ANSI, UTF-8, 256 colours, true colour and MNES.
const FEATURES = 1 | 4 | 8 | 256 | 512, SCREEN_READER = 64;
const LINKS = "\x03OSC_HYPERLINKS\x011\x03OSC_HYPERLINKS_SEND\x011"; // as USERVARs
const PACKAGES = ["Char 1", "Char.Login 1", "Client.Media 1", "Room 1"];

/** @typedef {"line" | "secret" | "key"} Mode */
/** @typedef {{ columns: number, rows: number, screenReader: boolean }} Terminal */

/**
 * @typedef {object} Listener
 * @property {(text: string) => void} text
 * @property {() => void} prompt The unfinished line is a prompt.
 * @property {(name: string) => void} named The game has this name.
 * @property {(name: string, value: any) => void} gmcp The name is in lower case. No data is an empty object.
 */

/** @param {string} text */
const encode = (text) => new TextEncoder().encode(text);

export class Telnet {
  #send;
  #listener;
  #terminal;
  #decoder = new TextDecoder();
  /** @type {Set<number>} */ #theirs = new Set();
  /** @type {Set<number>} */ #ours = new Set();
  /** The command whose next byte is due: IAC, a verb, or 0 for none. */
  #command = 0;
  /** @type {number[] | null} */ #subnegotiation = null;
  /** The server has asked for the environment, and so may be told of changes. */
  #described = false;

  /**
   * @param {(bytes: Uint8Array) => void} send
   * @param {Listener} listener
   * @param {Terminal} terminal
   */
  constructor(send, listener, terminal) {
    this.#send = send;
    this.#listener = listener;
    this.#terminal = terminal;
  }

  /** @returns {Mode} what the server wants typed */
  get mode() {
    if (!this.#theirs.has(ECHO)) return "line";
    return this.#theirs.has(SGA) ? "key" : "secret";
  }

  /** @param {string} text needs no escaping, as UTF-8 never holds IAC */
  type(text) {
    this.#send(encode(text));
  }

  /**
   * @param {string} name
   * @param {unknown} value
   * @returns {boolean} whether the server takes GMCP
   */
  gmcp(name, value) {
    if (this.#theirs.has(GMCP)) this.#subnegotiate(GMCP, encode(`${name} ${JSON.stringify(value)}`));
    return this.#theirs.has(GMCP);
  }

  interrupt() {
    this.#send(Uint8Array.of(IAC, IP));
  }

  /** @param {Terminal} terminal */
  describe(terminal) {
    const before = this.#terminal;
    this.#terminal = terminal;
    if (terminal.columns !== before.columns || terminal.rows !== before.rows) this.#sendSize();
    if (this.#described && terminal.screenReader !== before.screenReader) this.#sendEnvironment(2);
  }

  /** @param {Uint8Array} bytes may be cut anywhere */
  receive(bytes) {
    for (let at = 0; at < bytes.length;) {
      if (this.#command) {
        this.#obey(bytes[at++]);
        continue;
      }
      const end = bytes.indexOf(IAC, at);
      this.#data(bytes.subarray(at, end < 0 ? bytes.length : end));
      if (end < 0) return;
      this.#command = IAC;
      at = end + 1;
    }
  }

  /** @param {Uint8Array} bytes */
  #data(bytes) {
    if (this.#subnegotiation) {
      for (const byte of bytes.subarray(0, MAX_SUBNEGOTIATION - this.#subnegotiation.length)) this.#subnegotiation.push(byte);
    } else if (bytes.length) {
      this.#listener.text(this.#decoder.decode(bytes, { stream: true }));
    }
  }

  /** @param {number} byte */
  #obey(byte) {
    const command = this.#command, message = this.#subnegotiation;
    this.#command = 0;
    if (command !== IAC) return this.#negotiate(command, byte);
    if (byte === IAC) return this.#data(Uint8Array.of(IAC));
    this.#subnegotiation = byte === SB ? [] : null;
    if (byte >= WILL) this.#command = byte;
    else if (byte === GA || byte === EOR) this.#listener.prompt();
    else if (byte === SE && message) this.#read(message[0], new TextDecoder().decode(Uint8Array.from(message.slice(1))));
  }

  /**
   * @param {number} verb
   * @param {number} option
   */
  #negotiate(verb, option) {
    const [enabled, allowed, yes, no] = verb === WILL || verb === WONT
      ? [this.#theirs, SERVER_MAY, DO, DONT]
      : [this.#ours, CLIENT_WILL, WILL, WONT];
    const wanted = verb === WILL || verb === DO;
    if (wanted === enabled.has(option)) return;
    const agreed = wanted && allowed.has(option);
    if (agreed) enabled.add(option);
    else enabled.delete(option);
    this.#send(Uint8Array.of(IAC, agreed ? yes : no, option));
    if (agreed && option === NAWS) this.#sendSize();
    if (option === ENVIRON) this.#described = false;
    if (agreed && option === GMCP) this.gmcp("Core.Supports.Set", PACKAGES);
  }

  /**
   * @param {number} option
   * @param {string} body
   */
  #read(option, body) {
    if (option === ENVIRON) {
      this.#described = true;
      this.#sendEnvironment(0);
    }
    const name = option === MSSP && /\x01NAME\x02([^\x01\x02]+)/.exec(body);
    if (name) this.#listener.named(name[1]);
    if (option !== GMCP) return;
    const [message] = body.split(" ", 1);
    let value;
    try {
      value = JSON.parse(body.slice(message.length).trim() || "{}");
    } catch {
      return; // it is not JSON
    }
    this.#listener.gmcp(message.toLowerCase(), value);
  }

  #sendSize() {
    const { columns, rows } = this.#terminal;
    if (this.#ours.has(NAWS)) this.#subnegotiate(NAWS, [columns >> 8, columns & 255, rows >> 8, rows & 255]);
  }

  /** @param {0 | 2} kind IS in answer to a question, or else INFO */
  #sendEnvironment(kind) {
    const features = FEATURES | (this.#terminal.screenReader ? SCREEN_READER : 0);
    const variables = `\0CLIENT_NAME\x01mudd-web\0CHARSET\x01UTF-8\0TERMINAL_TYPE\x01ansi-truecolor\0MTTS\x01${features}`;
    if (this.#ours.has(ENVIRON)) this.#subnegotiate(ENVIRON, [kind, ...encode(variables + LINKS)]);
  }

  /**
   * @param {number} option
   * @param {Iterable<number>} body
   */
  #subnegotiate(option, body) {
    const escaped = [...body].flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte));
    this.#send(Uint8Array.from([IAC, SB, option, ...escaped, IAC, SE]));
  }
}
