SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE TYPE public.handout_language_enum AS ENUM (
    'en',
    'de'
);
CREATE FUNCTION public.guard_chapter_max_size_8e874ff1() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_variable
DECLARE
  owner_key "course"."id"%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('typeorm_guarded.checked', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('typeorm_guarded.checked', '', true), set_config('typeorm_guarded.checked_large', '', true);
    RETURN NULL;
  END IF;
  owner_keys := ARRAY[NEW."courseId"]::text[];
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('typeorm_guarded.checked_large', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE "course" owner SET "version" = owner."version"
      WHERE owner."id" = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key OFFSET 3) THEN
      IF EXISTS (SELECT FROM "course" owner WHERE owner."id" = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key OFFSET 100) THEN
      large_owners := set_config('typeorm_guarded.checked_large', owner_mark || left(large_owners, 100000), true);
    END IF;
    checked_owners := set_config('typeorm_guarded.checked', owner_mark || left(checked_owners, 300), true);
  END LOOP;
  RETURN NULL;
END
$$;
CREATE FUNCTION public.guard_chapter_min_size_eb568faf() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_variable
DECLARE
  owner_key "course"."id"%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('typeorm_guarded.checked', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('typeorm_guarded.checked', '', true), set_config('typeorm_guarded.checked_large', '', true);
    RETURN NULL;
  END IF;
  IF TG_OP = 'INSERT' THEN owner_keys := ARRAY[NEW."id"]::text[]; ELSE owner_keys := ARRAY[OLD."courseId"]::text[]; END IF;
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('typeorm_guarded.checked_large', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE "course" owner SET "version" = owner."version"
      WHERE owner."id" = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF NOT EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key OFFSET 0) THEN
      IF EXISTS (SELECT FROM "course" owner WHERE owner."id" = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key OFFSET 100) THEN
      large_owners := set_config('typeorm_guarded.checked_large', owner_mark || left(large_owners, 100000), true);
    END IF;
    checked_owners := set_config('typeorm_guarded.checked', owner_mark || left(checked_owners, 300), true);
  END LOOP;
  RETURN NULL;
END
$$;
CREATE FUNCTION public.guard_chapter_one_primary_4524bd02() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_variable
DECLARE
  owner_key "course"."id"%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('typeorm_guarded.checked', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('typeorm_guarded.checked', '', true), set_config('typeorm_guarded.checked_large', '', true);
    RETURN NULL;
  END IF;
  owner_keys := ARRAY[OLD."courseId", NEW."courseId"]::text[];
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('typeorm_guarded.checked_large', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE "course" owner SET "version" = owner."version"
      WHERE owner."id" = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF NOT EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key AND item."isPreview") AND EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key) THEN
      IF EXISTS (SELECT FROM "course" owner WHERE owner."id" = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key OFFSET 100) THEN
      large_owners := set_config('typeorm_guarded.checked_large', owner_mark || left(large_owners, 100000), true);
    END IF;
    checked_owners := set_config('typeorm_guarded.checked', owner_mark || left(checked_owners, 300), true);
  END LOOP;
  RETURN NULL;
END
$$;
CREATE FUNCTION public.guard_chapter_ordered_34014d56() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_variable
DECLARE
  owner_key "course"."id"%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('typeorm_guarded.checked', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('typeorm_guarded.checked', '', true), set_config('typeorm_guarded.checked_large', '', true);
    RETURN NULL;
  END IF;
  owner_keys := ARRAY[OLD."courseId", NEW."courseId"]::text[];
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('typeorm_guarded.checked_large', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE "course" owner SET "version" = owner."version"
      WHERE owner."id" = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF (SELECT count(DISTINCT item."position") <> count(*) OR min(item."position") <> 0 OR max(item."position") <> count(*) - 1 FROM "chapter" item WHERE item."courseId" = owner_key) THEN
      IF EXISTS (SELECT FROM "course" owner WHERE owner."id" = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT FROM "chapter" item WHERE item."courseId" = owner_key OFFSET 100) THEN
      large_owners := set_config('typeorm_guarded.checked_large', owner_mark || left(large_owners, 100000), true);
    END IF;
    checked_owners := set_config('typeorm_guarded.checked', owner_mark || left(checked_owners, 300), true);
  END LOOP;
  RETURN NULL;
END
$$;
CREATE FUNCTION public.guard_expense_same_value_66d38ae2() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_variable
DECLARE
  owner_key "budget"."id"%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('typeorm_guarded.checked', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('typeorm_guarded.checked', '', true), set_config('typeorm_guarded.checked_large', '', true);
    RETURN NULL;
  END IF;
  owner_keys := ARRAY[NEW."budgetId"]::text[];
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('typeorm_guarded.checked_large', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE "budget" owner SET "version" = owner."version"
      WHERE owner."id" = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF EXISTS (SELECT FROM "expense" item WHERE item."budgetId" = owner_key GROUP BY "currency" OFFSET 1) THEN
      IF EXISTS (SELECT FROM "budget" owner WHERE owner."id" = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT FROM "expense" item WHERE item."budgetId" = owner_key OFFSET 100) THEN
      large_owners := set_config('typeorm_guarded.checked_large', owner_mark || left(large_owners, 100000), true);
    END IF;
    checked_owners := set_config('typeorm_guarded.checked', owner_mark || left(checked_owners, 300), true);
  END LOOP;
  RETURN NULL;
END
$$;
CREATE FUNCTION public.guard_handout_one_primary_f5fadd9b() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '$user', 'public'
    SET enable_seqscan TO 'off'
    AS $$
#variable_conflict use_variable
DECLARE
  owner_key "chapter"."id"%TYPE;
  owner_keys text[];
  owner_text text;
  checked_owners text := coalesce(current_setting('typeorm_guarded.checked', true), '');
  large_owners text;
  owner_mark text;
BEGIN
  IF TG_LEVEL = 'STATEMENT' THEN
    PERFORM set_config('typeorm_guarded.checked', '', true), set_config('typeorm_guarded.checked_large', '', true);
    RETURN NULL;
  END IF;
  owner_keys := ARRAY[OLD."chapterId", NEW."chapterId"]::text[];
  FOREACH owner_text IN ARRAY owner_keys LOOP
    owner_mark := '<' || TG_RELID || TG_NAME || ' ' || quote_literal(owner_text) || '>';
    CONTINUE WHEN owner_text IS NULL OR strpos(checked_owners, owner_mark) > 0;
    large_owners := coalesce(current_setting('typeorm_guarded.checked_large', true), '');
    CONTINUE WHEN strpos(large_owners, owner_mark) > 0;
    owner_key := owner_text;
    UPDATE "chapter" owner SET "id" = owner."id"
      WHERE owner."id" = owner_key AND owner.xmin <> pg_current_xact_id()::xid;
    IF EXISTS (SELECT FROM "handout" item WHERE item."chapterId" = owner_key GROUP BY "language" HAVING count(*) FILTER (WHERE item."isMain") <> 1) THEN
      IF EXISTS (SELECT FROM "chapter" owner WHERE owner."id" = owner_key) THEN
        RAISE check_violation USING MESSAGE = 'The rule ' || TG_NAME || ' would be broken',
          CONSTRAINT = TG_NAME, TABLE = TG_TABLE_NAME, SCHEMA = TG_TABLE_SCHEMA;
      END IF;
    END IF;
    IF EXISTS (SELECT FROM "handout" item WHERE item."chapterId" = owner_key OFFSET 100) THEN
      large_owners := set_config('typeorm_guarded.checked_large', owner_mark || left(large_owners, 100000), true);
    END IF;
    checked_owners := set_config('typeorm_guarded.checked', owner_mark || left(checked_owners, 300), true);
  END LOOP;
  RETURN NULL;
END
$$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.budget (
    version integer DEFAULT 1 NOT NULL,
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    "limit" integer NOT NULL
);
CREATE TABLE public.chapter (
    id integer NOT NULL,
    title text NOT NULL,
    "isPreview" boolean NOT NULL,
    "position" integer NOT NULL,
    "courseId" integer NOT NULL
);
CREATE SEQUENCE public.chapter_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.chapter_id_seq OWNED BY public.chapter.id;
CREATE TABLE public.course (
    version integer DEFAULT 1 NOT NULL,
    id integer NOT NULL,
    title text NOT NULL,
    "budgetId" uuid NOT NULL
);
CREATE SEQUENCE public.course_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.course_id_seq OWNED BY public.course.id;
CREATE TABLE public.expense (
    id bigint NOT NULL,
    cents integer NOT NULL,
    currency text NOT NULL,
    "spentAt" timestamp with time zone DEFAULT now() NOT NULL,
    "budgetId" uuid NOT NULL
);
CREATE SEQUENCE public.expense_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.expense_id_seq OWNED BY public.expense.id;
CREATE TABLE public.handout (
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    name text NOT NULL,
    slug text NOT NULL,
    language public.handout_language_enum NOT NULL,
    "isMain" boolean NOT NULL,
    rank integer NOT NULL,
    details jsonb,
    "chapterId" integer NOT NULL
);
CREATE TABLE public.topic (
    version integer DEFAULT 1 NOT NULL,
    id integer NOT NULL,
    name text NOT NULL,
    "parentId" integer
);
CREATE SEQUENCE public.topic_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.topic_id_seq OWNED BY public.topic.id;
ALTER TABLE ONLY public.chapter ALTER COLUMN id SET DEFAULT nextval('public.chapter_id_seq'::regclass);
ALTER TABLE ONLY public.course ALTER COLUMN id SET DEFAULT nextval('public.course_id_seq'::regclass);
ALTER TABLE ONLY public.expense ALTER COLUMN id SET DEFAULT nextval('public.expense_id_seq'::regclass);
ALTER TABLE ONLY public.topic ALTER COLUMN id SET DEFAULT nextval('public.topic_id_seq'::regclass);
INSERT INTO public.budget VALUES (1, 'b5f25f91-077e-4dc3-8e10-636060593d95', 5000);
INSERT INTO public.budget VALUES (1, '278ce154-020f-494a-a6f5-4abb36acfe11', 5000);
INSERT INTO public.chapter VALUES (4, 'Milk', true, 0, 2);
INSERT INTO public.chapter VALUES (3, 'Crust', false, 1, 1);
INSERT INTO public.chapter VALUES (2, 'Öfen', false, 2, 1);
INSERT INTO public.chapter VALUES (1, 'Flour', true, 0, 1);
INSERT INTO public.course VALUES (1, 2, 'Cheese', '278ce154-020f-494a-a6f5-4abb36acfe11');
INSERT INTO public.course VALUES (2, 1, 'Bread', 'b5f25f91-077e-4dc3-8e10-636060593d95');
INSERT INTO public.expense VALUES (1, 1200, 'EUR', '2026-12-20 20:53:46.727663+00', 'b5f25f91-077e-4dc3-8e10-636060593d95');
INSERT INTO public.expense VALUES (2, 350, 'EUR', '2026-12-20 20:53:46.727663+00', 'b5f25f91-077e-4dc3-8e10-636060593d95');
INSERT INTO public.handout VALUES ('9abefeb2-bcb1-40a0-98e1-bc27c76ce15e', 'Miller''s notes', 'miller-s-notes', 'en', false, 2, NULL, 1);
INSERT INTO public.handout VALUES ('1f755fa8-e1eb-4a23-8438-7f3f3aaf230d', 'Wheat & rye', 'wheat-rye', 'de', true, 3, NULL, 1);
INSERT INTO public.handout VALUES ('454f3a4c-c3b6-4add-979c-0e7dbebf78c4', 'Wheat & rye', 'wheat-rye', 'en', true, 1, '{"pages": [1, 2]}', 1);
INSERT INTO public.topic VALUES (1, 1, 'Food', NULL);
INSERT INTO public.topic VALUES (1, 2, 'Baking', 1);
INSERT INTO public.topic VALUES (1, 3, 'Dairy', 1);
INSERT INTO public.topic VALUES (1, 4, 'Yeast', 2);
INSERT INTO public.topic VALUES (1, 5, 'Sourdough', 4);
SELECT pg_catalog.setval('public.chapter_id_seq', 4, true);
SELECT pg_catalog.setval('public.course_id_seq', 2, true);
SELECT pg_catalog.setval('public.expense_id_seq', 2, true);
SELECT pg_catalog.setval('public.topic_id_seq', 5, true);
ALTER TABLE ONLY public.chapter
    ADD CONSTRAINT "PK_275bd1c62bed7dff839680614ca" PRIMARY KEY (id);
ALTER TABLE ONLY public.topic
    ADD CONSTRAINT "PK_33aa4ecb4e4f20aa0157ea7ef61" PRIMARY KEY (id);
ALTER TABLE ONLY public.budget
    ADD CONSTRAINT "PK_9af87bcfd2de21bd9630dddaa0e" PRIMARY KEY (id);
ALTER TABLE ONLY public.course
    ADD CONSTRAINT "PK_bf95180dd756fd204fb01ce4916" PRIMARY KEY (id);
ALTER TABLE ONLY public.expense
    ADD CONSTRAINT "PK_edd925b450e13ea36197c9590fc" PRIMARY KEY (id);
ALTER TABLE ONLY public.handout
    ADD CONSTRAINT "PK_feee21b29d8892900b16a4d3b0e" PRIMARY KEY (id);
ALTER TABLE ONLY public.course
    ADD CONSTRAINT "REL_a2bb5baf1011f5dc9eb7aa45d0" UNIQUE ("budgetId");
ALTER TABLE ONLY public.chapter
    ADD CONSTRAINT guard_chapter_one_primary_f8e31d26 EXCLUDE USING btree ("courseId" WITH =) WHERE ("isPreview") DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY public.chapter
    ADD CONSTRAINT guard_chapter_unique_3deacfbc EXCLUDE USING btree ("courseId" WITH =, lower((title COLLATE "und-x-icu")) COLLATE "C" WITH =) DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY public.handout
    ADD CONSTRAINT guard_handout_one_primary_4c640d87 EXCLUDE USING btree ("chapterId" WITH =, language WITH =) WHERE ("isMain") DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY public.handout
    ADD CONSTRAINT guard_handout_unique_decee658 UNIQUE ("chapterId", slug, language) DEFERRABLE INITIALLY DEFERRED;
ALTER TABLE ONLY public.topic
    ADD CONSTRAINT guard_topic_unique_c59c7283 UNIQUE ("parentId", name) DEFERRABLE INITIALLY DEFERRED;
CREATE INDEX guard_expense_owner_76af2e34 ON public.expense USING btree ("budgetId");
CREATE CONSTRAINT TRIGGER guard_chapter_max_size_8e874ff1_check AFTER INSERT OR UPDATE OF "courseId" ON public.chapter DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.guard_chapter_max_size_8e874ff1();
CREATE TRIGGER guard_chapter_max_size_8e874ff1_reset BEFORE INSERT OR UPDATE OF "courseId" ON public.chapter FOR EACH STATEMENT WHEN ((current_setting('typeorm_guarded.checked'::text, true) <> ''::text)) EXECUTE FUNCTION public.guard_chapter_max_size_8e874ff1();
CREATE CONSTRAINT TRIGGER guard_chapter_min_size_eb568faf_check AFTER DELETE OR UPDATE OF "courseId" ON public.chapter DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.guard_chapter_min_size_eb568faf();
CREATE CONSTRAINT TRIGGER guard_chapter_min_size_eb568faf_new AFTER INSERT ON public.course DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.guard_chapter_min_size_eb568faf();
CREATE TRIGGER guard_chapter_min_size_eb568faf_renew BEFORE INSERT ON public.course FOR EACH STATEMENT WHEN ((current_setting('typeorm_guarded.checked'::text, true) <> ''::text)) EXECUTE FUNCTION public.guard_chapter_min_size_eb568faf();
CREATE TRIGGER guard_chapter_min_size_eb568faf_reset BEFORE DELETE OR UPDATE OF "courseId" ON public.chapter FOR EACH STATEMENT WHEN ((current_setting('typeorm_guarded.checked'::text, true) <> ''::text)) EXECUTE FUNCTION public.guard_chapter_min_size_eb568faf();
CREATE CONSTRAINT TRIGGER guard_chapter_one_primary_4524bd02_check AFTER INSERT OR DELETE OR UPDATE OF "courseId", "isPreview" ON public.chapter DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.guard_chapter_one_primary_4524bd02();
CREATE TRIGGER guard_chapter_one_primary_4524bd02_reset BEFORE INSERT OR DELETE OR UPDATE OF "courseId", "isPreview" ON public.chapter FOR EACH STATEMENT WHEN ((current_setting('typeorm_guarded.checked'::text, true) <> ''::text)) EXECUTE FUNCTION public.guard_chapter_one_primary_4524bd02();
CREATE CONSTRAINT TRIGGER guard_chapter_ordered_34014d56_check AFTER INSERT OR DELETE OR UPDATE OF "courseId", "position" ON public.chapter DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.guard_chapter_ordered_34014d56();
CREATE TRIGGER guard_chapter_ordered_34014d56_reset BEFORE INSERT OR DELETE OR UPDATE OF "courseId", "position" ON public.chapter FOR EACH STATEMENT WHEN ((current_setting('typeorm_guarded.checked'::text, true) <> ''::text)) EXECUTE FUNCTION public.guard_chapter_ordered_34014d56();
CREATE CONSTRAINT TRIGGER guard_expense_same_value_66d38ae2_check AFTER INSERT OR UPDATE OF "budgetId", currency ON public.expense DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.guard_expense_same_value_66d38ae2();
CREATE TRIGGER guard_expense_same_value_66d38ae2_reset BEFORE INSERT OR UPDATE OF "budgetId", currency ON public.expense FOR EACH STATEMENT WHEN ((current_setting('typeorm_guarded.checked'::text, true) <> ''::text)) EXECUTE FUNCTION public.guard_expense_same_value_66d38ae2();
CREATE CONSTRAINT TRIGGER guard_handout_one_primary_f5fadd9b_check AFTER INSERT OR DELETE OR UPDATE OF "chapterId", "isMain", language ON public.handout DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.guard_handout_one_primary_f5fadd9b();
CREATE TRIGGER guard_handout_one_primary_f5fadd9b_reset BEFORE INSERT OR DELETE OR UPDATE OF "chapterId", "isMain", language ON public.handout FOR EACH STATEMENT WHEN ((current_setting('typeorm_guarded.checked'::text, true) <> ''::text)) EXECUTE FUNCTION public.guard_handout_one_primary_f5fadd9b();
ALTER TABLE ONLY public.topic
    ADD CONSTRAINT "FK_34dc9c84ae8d3ccee298d4c999d" FOREIGN KEY ("parentId") REFERENCES public.topic(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.expense
    ADD CONSTRAINT "FK_a09e4ae0273f63ed09f9eae0a30" FOREIGN KEY ("budgetId") REFERENCES public.budget(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.course
    ADD CONSTRAINT "FK_a2bb5baf1011f5dc9eb7aa45d03" FOREIGN KEY ("budgetId") REFERENCES public.budget(id);
ALTER TABLE ONLY public.chapter
    ADD CONSTRAINT "FK_b56f1474e3c40c58be083a7bdfd" FOREIGN KEY ("courseId") REFERENCES public.course(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.handout
    ADD CONSTRAINT "FK_cd78e381ea1aa83b301471c986a" FOREIGN KEY ("chapterId") REFERENCES public.chapter(id) ON DELETE CASCADE;
