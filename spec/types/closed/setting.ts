import 'blockspec';

declare module 'blockspec' {
  interface Types {
    closed: true;
  }
}
