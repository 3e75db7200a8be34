import { memoize } from "../../../../engine/collections.js";
import type { KnownEffect } from "../../../../engine/facts/effects.js";

// What the standard library and well-known packages do, by resolved name. `()` means the result of a call.

export type NamePattern = Pick<RegExp, "test">;

/** Matches any of the patterns in full. `{a,b}` is a choice, `*` one name and `**` anything. */
export function names(patterns: string): NamePattern {
  const source = patterns
    .trim()
    .replace(/[.()]/g, "\\$&")
    .replace(/\*\*?/g, (stars) => (stars === "*" ? "\\w*" : ".*"))
    .replace(/\{/g, "(?:")
    .replace(/\}/g, ")")
    .replace(/,\s*|\s+/g, "|");
  const pattern = new RegExp(`^(?:${source})$`);
  return { test: memoize((name: string) => pattern.test(name)) };
}

/** A group of I/O that one mock can replace as a whole. */
export type IoResource = "files" | "network" | "database" | "process";

export const RESOURCES: Readonly<Partial<Record<KnownEffect["kind"], IoResource>>> = {
  process: "process",
  listen: "network",
  request: "network",
  socket: "network",
  database: "database",
  write: "files",
  read: "files",
  list: "files",
  stat: "files",
  temporary: "files",
};

export const PATH = "pathlib.Path()";

export const REQUEST = "pytest.FixtureRequest()";
export const APP_CLIENT = "starlette.testclient.TestClient()";

const HTTP = "{get,post,put,patch,delete,head,options,request,stream,send,ws_connect}";

const ENGINE = "{sqlalchemy**,sqlmodel}.create_{,async_}engine";

export const ENGINES = names(`${ENGINE}()`);

/** The first entry that matches a name decides. For the first four, the arguments show which I/O it is. */
const IO_CALLS = {
  /** Calls that are given a command line. */
  launch: names(`
    subprocess.{run,call,check_call,check_output,Popen,getoutput,getstatusoutput} os.{system,popen,exec*,spawn*,posix_spawn*}
    asyncio{,.subprocess}.create_subprocess_{exec,shell} {anyio,trio}.{run_process,open_process} pexpect.{spawn,run}
    sh.* sh.Command() pytest_console_scripts.ScriptRunner().run pytest.Pytester().run mcp**.StdioServerParameters
    fastmcp.**.{,Python}StdioTransport`),
  /** Calls that run a command in the test's own process. */
  invoke: names("{click,asyncclick,typer,flask}.testing.*CliRunner().invoke runpy.run_module"),
  /** Calls that write to a file if they are given its name. Otherwise they return the text, or fill a stream. */
  save: names(`
    {pandas,polars}.**.{to,write}_{csv,json,html,xml,parquet,excel,pickle,feather} {PIL,openpyxl}.**.save
    matplotlib.**.savefig logging.basicConfig`),
  /** Calls that open a file by its name, for reading or writing as their mode says. With a stream they do no I/O. */
  open: names(`
    {builtins,io,codecs,gzip,bz2,lzma,tarfile,tokenize,wave,aiofiles,anyio,PIL.Image}.open {anyio,trio,click}.open_file
    io.FileIO zipfile.ZipFile tarfile.TarFile gzip.GzipFile ${PATH}.open h5py.File
    {xml.etree.ElementTree,xml.dom.minidom,lxml.etree,lxml.html}.parse openpyxl.load_workbook toml.load
    numpy.{load,loadtxt,genfromtxt,fromfile} {pandas,polars}.{read,scan}_{csv,parquet,excel,pickle,table,feather}
    {torch,joblib}.load {flask,werkzeug.utils}.send_file zipfile.is_zipfile tarfile.is_tarfile`),
  write: names(`
    ${PATH}.{write*,touch,mkdir,rmdir,unlink,rename,replace,chmod,symlink_to,hardlink_to,copy*,move*,ensure*,remove}
    os.{truncate,mkdir,makedirs,remove,unlink,rmdir,removedirs,rename,renames,replace,symlink,link,chmod,chown,utime,mkfifo}
    shutil.{copy,copy2,copyfile,copytree,copymode,copystat,move,rmtree,make_archive,unpack_archive}
    tempfile.{mkstemp,NamedTemporaryFile,TemporaryFile} logging.{FileHandler,handlers.*FileHandler}
    numpy.{save,savez*,savetxt} {torch.save,joblib.dump}
    xml.etree.ElementTree.{parse,ElementTree}().write py_compile.compile compileall.compile_* {filelock,portalocker}.*Lock`),
  read: names(`
    ${PATH}.{read,read_text,read_bytes,readlines} os.open filecmp.* fileinput.input runpy.run_path pkgutil.get_data
    configparser.*Parser().read importlib{.,_}resources.{read_*,open_*,files**.read_*,files**.open}
    {flask,werkzeug.utils}.send_from_directory dotenv.dotenv_values netrc.netrc logging.config.fileConfig
    ssl.{SSLContext,create_default_context}().load_cert_chain flask.{render,stream}_template
    jinja2{,.*}.*Environment().{get,select,get_or_select}_template`),
  list: names(`${PATH}.{iterdir,glob,rglob,walk,listdir,visit} os.{listdir,scandir,walk,fwalk} glob.{glob,iglob}`),
  stat: names(`
    ${PATH}.{exists,is_file,is_dir,is_symlink,stat,lstat,samefile,readlink,check,isfile,isdir}
    os.path.{exists,lexists,isfile,isdir,islink,getsize,getmtime,samefile} os.{stat,lstat,access,readlink,chdir}`),
  temporary: names("tempfile.{mkdtemp,TemporaryDirectory} **CliRunner().isolated_filesystem"),
  database: names(`
    {sqlite3,sqlite3.dbapi2,aiosqlite,duckdb,psycopg,psycopg2,asyncpg,pymysql,MySQLdb,mysql.connector,pyodbc}.connect**
    {shelve,dbm,dbm.*,lmdb}.open ${ENGINE}{,()**} asyncpg.create_pool
    redis{,.asyncio}.{Redis,StrictRedis,from_url,Redis.from_url}().* {pymongo,motor.*}.*Client()**
    peewee.*Database().*`),
  request: names(`
    {requests,requests.api,httpx}.${HTTP} urllib3.request urllib.request.{urlopen,urlretrieve,build_opener().open}
    {requests.Session,requests.session,httpx.Client,httpx.AsyncClient,aiohttp.ClientSession,urllib3.*Manager}().${HTTP}
    urllib3{,.*}.*{Manager,ConnectionPool}()**.urlopen httpcore.*{Pool,Proxy}().{request,stream,handle_*request}
    {anyio.connect_tcp,trio.open_tcp_stream} asyncio.*_loop().{create_connection,sock_connect}
    http.client.HTTP*Connection().{request,connect} socket.{create_connection,socket().connect,socket().connect_ex}
    asyncio.open_{,unix_}connection websockets**.connect grpc**.{insecure,secure}_channel xmlrpc.client.ServerProxy().*
    boto3{,.Session()}.{client,resource}().** {smtplib.SMTP*,ftplib.FTP*,imaplib.IMAP4*} mcp.client.*.{sse,streamablehttp,streamable_http}_client`),
  socket: names("socket.{socketpair,getaddrinfo,gethostbyname,socket().bind,socket().sendto}"),
  listen: names(`
    {http.server,socketserver}.*Server {wsgiref.simple_server,werkzeug.serving}.{make_server,run_simple}
    uvicorn{,.*}.{run,Server} hypercorn.*.serve asyncio.*_loop().create_server waitress.{serve,create_server} asyncio.start_{,unix_}server websockets**.serve
    socket.create_server aiohttp.{web.run_app,web.TCPSite,test_utils.TestServer} flask.Flask().run`),
  browser: names(`
    selenium.webdriver.{Chrome,Firefox,Edge,Safari,Remote} playwright.*.{sync,async}_playwright splinter.Browser
    pyppeteer.launch`),
  process: names(`
    multiprocessing{,.get_context()}.{Process().start,Pool,Manager} concurrent.futures.ProcessPoolExecutor os.fork
    git.Repo{,.init,.clone_from} docker.from_env testcontainers.**Container pytest.Pytester().*`),
};

export type IoCall = keyof typeof IO_CALLS;

export const ioCallOf = memoize((name: string) =>
  (Object.keys(IO_CALLS) as IoCall[]).find((kind) => IO_CALLS[kind].test(name)),
);

export const APPLICATIONS = names("fastapi.FastAPI starlette**.Starlette flask.Flask quart.Quart typer.Typer");

/** Requests to a web application in the test's own process. */
export const APP_CLIENTS = names(
  `{{fastapi,starlette}.testclient.TestClient,{flask.Flask,quart.Quart}().test_client}().{get,post,put,patch,delete}`,
);

/** Base classes of tests that are given a database. */
export const DATABASE_CASES = names(
  "django.test.{,Transaction,LiveServer}TestCase rest_framework.test.API{,Transaction}TestCase",
);

/** Calls that return a path. */
export const PATH_MAKERS = names(`
  {pathlib,anyio,trio}.{Path,PosixPath,WindowsPath}{,.cwd,.home} py.path.local pytest.TempPathFactory().*
  ${PATH}.{joinpath,join,resolve,absolute,expanduser,relative_to,with_*,mkdir,ensure*,dirpath,realpath}`);

export const PATH_FIELDS = names("pytest.**.{path,fspath,rootpath,rootdir}");

export const MOCK_FACTORIES = names(`
  {unittest.mock,mock,mock.mock,pytest_mock.MockerFixture()}.{*Mock,create_autospec,mock_open,stub,async_stub,patch**}
  {fakeredis,mongomock,pretend}.**`);

/** Libraries that mock a whole group of I/O as soon as they are called. */
export const IO_MOCKS: readonly (readonly [IoResource, NamePattern])[] = [
  ["network", names("{responses,respx,requests_mock,httpretty,aioresponses,pook,vcr,moto}.**")],
  ["files", names("pyfakefs.**")],
];

/** All I/O of a group goes through these calls, so a patch of one mocks the whole group. */
export const LOW_LEVEL_CALLS: readonly (readonly [IoResource, NamePattern])[] = [
  ["process", names("subprocess.Popen")],
  ["network", names("socket.socket {requests**.Session,requests**.HTTPAdapter,httpx.*Client}{,()}.{send,request}")],
];

/** Modules that do no I/O beyond what is listed above. */
const NO_IO_MODULES = names(`
  {__future__,abc,argparse,array,ast,asyncio,base64,binascii,bisect,builtins,bz2,calendar,cmath,codecs,collections,
  colorsys,concurrent,configparser,contextlib,contextvars,copy,csv,dataclasses,datetime,decimal,difflib,email,enum,errno,
  fnmatch,fractions,functools,gc,gettext,graphlib,gzip,hashlib,heapq,hmac,html,inspect,io,ipaddress,itertools,json,
  keyword,locale,logging,lzma,math,mimetypes,ntpath,numbers,operator,os,pathlib,pickle,platform,posixpath,pprint,queue,
  random,re,reprlib,secrets,shlex,shutil,signal,stat,statistics,string,struct,subprocess,sys,tempfile,textwrap,threading,
  time,tokenize,tomllib,traceback,types,typing,unicodedata,unittest,urllib.parse,uuid,warnings,weakref,xml,zipfile,zlib,
  zoneinfo,http.HTTPStatus,pytest,_pytest,pytest_mock,mock,hypothesis,freezegun,time_machine,typing_extensions,attr,attrs,
  pydantic,numpy,dateutil,pytz,packaging,markupsafe,more_itertools,yaml,tomli,regex}{,.**}`);

/** Calls in those modules that run code we cannot see, or whose arguments decide whether they do I/O. */
const UNPREDICTABLE_CALLS = names(`
  builtins.{eval,exec,__import__} {pytest,unittest}.main pickle.load{,s}().** logging.{config.*,handlers.*}
  os.{kill*,pipe*,openpty,forkpty,startfile} shutil.{which,disk_usage} tempfile.SpooledTemporaryFile
  numpy.{memmap,**.tofile}`);

export function isHarmless(name: string): boolean {
  return NO_IO_MODULES.test(name) && !UNPREDICTABLE_CALLS.test(name);
}

/** The methods of strings, numbers and containers. */
export const DATA_METHODS = names(`
  add append appendleft bit_length capitalize casefold center clear copy count decode difference discard encode endswith
  expandtabs extend find format format_map get hex index insert intersection is{alnum,alpha,ascii,decimal,digit,disjoint}
  is{identifier,lower,numeric,printable,space,subset,superset,title,upper,_integer} items join keys {l,r}just lower
  {,l,r}strip {,r}partition pop popitem popleft remove remove{prefix,suffix} replace reverse rfind rindex {,r}split
  setdefault sort splitlines startswith swapcase title to_bytes translate union update upper values zfill`);
