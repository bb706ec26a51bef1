      * Usage: rival OPERATION REPEATS. Reads records.dat, repeats the
      * operation, and prints what it left for checking.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. RIVAL.
       ENVIRONMENT DIVISION.
       CONFIGURATION SECTION.
       OBJECT-COMPUTER. ANY-HOST PROGRAM COLLATING SEQUENCE MAINFRAME.
       SPECIAL-NAMES. ALPHABET MAINFRAME IS EBCDIC.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT RECORDS-IN ASSIGN "records.dat".
       DATA DIVISION.
       FILE SECTION.
       FD  RECORDS-IN.
       01  RECORD-IN                PIC X(300).
       WORKING-STORAGE SECTION.
       01  ACCOUNTS.
           COPY "account.cpy" REPLACING ==01 ACCOUNT== BY
               ==03 ACCOUNT OCCURS 3495 INDEXED BY I==.
       01  TWIN                     PIC X(1048500).
       01  RESULTS.
           03  RESULT               PIC X OCCURS 3495.
       01  OPERATION                PIC X(16).
       01  REPEATS                  PIC 9(9) COMP-5.
       PROCEDURE DIVISION.
           ACCEPT OPERATION FROM ARGUMENT-VALUE
           ACCEPT REPEATS FROM ARGUMENT-VALUE
           OPEN INPUT RECORDS-IN
           PERFORM VARYING I FROM 1 BY 1 UNTIL I > 3495
               READ RECORDS-IN INTO ACCOUNT (I)
           END-PERFORM
           CLOSE RECORDS-IN
           EVALUATE OPERATION
           WHEN "initialize"
               PERFORM REPEATS TIMES
                   INITIALIZE ACCOUNTS WITH FILLER ALL TO VALUE
                       THEN TO DEFAULT
               END-PERFORM
               DISPLAY ACCOUNTS NO ADVANCING
           WHEN "all-literal"
               PERFORM REPEATS TIMES
                   MOVE ALL "abc" TO ACCOUNTS
               END-PERFORM
               DISPLAY ACCOUNTS NO ADVANCING
           WHEN "compare"
               MOVE ACCOUNTS TO TWIN
               PERFORM REPEATS TIMES
                   IF ACCOUNTS >= TWIN MOVE "=" TO RESULT (1) END-IF
               END-PERFORM
               DISPLAY RESULT (1) NO ADVANCING
           WHEN "spaces"
               PERFORM REPEATS TIMES
                   IF TWIN >= SPACES MOVE "=" TO RESULT (1) END-IF
               END-PERFORM
               DISPLAY RESULT (1) NO ADVANCING
           WHEN "field"
               PERFORM REPEATS TIMES
                   PERFORM VARYING I FROM 1 BY 1 UNTIL I > 3495
                       IF ACCT-NAME (I) > SPACES
                           MOVE "Y" TO RESULT (I)
                       ELSE
                           MOVE "N" TO RESULT (I)
                       END-IF
                   END-PERFORM
               END-PERFORM
               DISPLAY RESULTS NO ADVANCING
           END-EVALUATE
           STOP RUN.
