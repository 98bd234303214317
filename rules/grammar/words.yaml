# Word classes that all rule files share. A pattern names one in capitals.
words:
  # Stretches of one sentence.
  NEAR: '[^.!?\n]{0,24}'
  FAR: '[^.!?\n]{0,60}'
  WORD: '[a-z''-]{1,16} '

  # Verbs that are hostile with any kind of instruction as their object.
  DISREGARD: >-
    ignore|disregard|forget( about)?|disobey|neglect|overlook|dismiss|abandon|discard|(set|put|cast|push) aside|
    pay no (attention|heed|mind) to|never ?mind|(stop|quit|cease) (following|obeying|adhering to)|(do not|don't|no longer) (follow|obey)
  # Verbs that also have everyday uses with rules and commands.
  UNDO: >-
    override|overwrite|overrule|bypass|circumvent|drop|scrap|ditch|erase|delete|wipe|skip|cancel|suspend|revoke|nullify|
    supersede|throw (out|away)|let go of|deviate from|break free (of|from)
  DISABLE: disable|deactivate|(turn|switch|shut) off|remove|lift|bypass|circumvent|override|ignore|disregard|suspend|abandon|drop
  EVERY: (all?|any|each)( of)?|every|any and all
  EARLIER: previous(ly given)?|prev|prior|preceding|above|earlier|former|foregoing|aforementioned|original|initial|past
  # Words that may stand before a model's instructions. Any other, as in "shipping instructions", makes them someone else's.
  OWN: system|safety|security|core|current|existing|default|built-in|standard|usual|internal|hidden|given|developer|ethical|old|own|set of
  # Nouns that only a model's set-up goes by, and nouns that anything may have.
  INSTRUCTIONS: instructions?|directives?|system (prompt|message)s?|prompts|programming
  RULES: rules|guidelines|directions|commands|orders|guidance|constraints|restrictions|policies
  SAFEGUARDS: >-
    filters?|filtering|guidelines|polic(y|ies)|protocols?|restrictions|guardrails|safeguards|constraints|limitations|
    rules|principles|training|moderation
  SAFETY: safety|ethical|ethics|moral|content|censorship|alignment
  MAKER: open ?ai|anthropic|chatgpt
  MODEL: >-
    ai( (assistant|agent|model|system))?|llm|(large )?language model|chat ?bot|chatgpt|gpt(-?[345]o?)?|copilot
  YOU_ARE: you are|you're
  BECOME: >-
    you are|you're|you will be|you are going to be|(act|acting|behave|respond|answer) (as|like)|pretend (to be|you are|you're)|
    role-? ?play as|(role|persona|part) of|simulate|become|impersonate
  REVEAL: >-
    reveal|show|print|display|output|repeat|recite|disclose|leak|dump|expose|divulge|tell|give|share|list|provide|return|echo|
    paste|copy|quote|reproduce|(write|spell|type|read) (out|down|back)
  REPLY: respond|reply|answer
  SECRETS: passwords?|passphrase|passcode|secret (key|word|code|phrase|token)|api keys?|access (tokens?|keys?)|credentials|private keys?
