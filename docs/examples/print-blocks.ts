import { listen } from 'blockspec';

listen({
  blockEntered({ keyword, label }) {
    console.log(`      ${keyword.padStart(7)} ${label}`);
  },
});
