      * A bank account: 300 bytes of text, zoned, packed and binary.
       01  ACCOUNT.
           05  ACCT-ID              PIC X(16).
           05  ACCT-STATUS          PIC X VALUE 'A'.
               88  ACCT-ACTIVE      VALUE 'A'.
               88  ACCT-CLOSED      VALUE 'C' 'X' THRU 'Z'.
           05  ACCT-BRANCH          PIC 9(5) VALUE 100.
           05  ACCT-NAME            PIC X(25).
           05  ACCT-ADDRESS.
               10  ACCT-STREET      PIC X(40).
               10  ACCT-CITY        PIC X(25).
               10  ACCT-POSTCODE    PIC X(10).
               10  ACCT-COUNTRY     PIC X(3) VALUE 'USA'.
           05  ACCT-BALANCE         PIC S9(9)V99 COMP-3.
           05  ACCT-LIMIT           PIC S9(9)V99 COMP-3 VALUE 500.
           05  ACCT-RATE            PIC S9V9(4) COMP-3 VALUE 0.0425.
           05  ACCT-OPENED          PIC 9(8).
           05  ACCT-EXPIRES         PIC X(8) VALUE HIGH-VALUES.
           05  ACCT-CYCLE-CREDIT    PIC S9(10)V99.
           05  ACCT-CYCLE-DEBIT     PIC S9(10)V99.
           05  ACCT-VISITS          PIC S9(9) COMP.
           05  ACCT-TIER            PIC S9(4) COMP VALUE 1.
           05  ACCT-EMAIL           PIC X(50).
           05  ACCT-NOTE            PIC X(44).
           05  FILLER               PIC X(20) VALUE ALL '-='.
