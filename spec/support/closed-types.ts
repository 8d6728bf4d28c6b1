// The typed features and their fixture files are compiled with the closed setting.

import 'blockspec';

declare module 'blockspec' {
  interface Types {
    closed: true;
  }
}
