import './shell.css';
import { Button } from '@mantine/core';
import { IconLock, IconMapOff, IconMenu2, IconX } from '@tabler/icons-react';
import { lazy, type ReactNode, useState } from 'react';
import { Link, Redirect, Route, Router, Switch } from 'wouter';
import { useWorkspace } from '../api/workspace.ts';
import { FilesScreen } from '../files/files-screen.tsx';
import { DialogHost } from '../ui/dialogs.tsx';
import { confirmLeaving } from '../ui/leaving.tsx';
import { IconButton } from '../ui/page.tsx';
import { Boundary, Empty } from '../ui/states.tsx';
import { uploads } from '../uploads/queue.ts';
import { Bell } from './bell.tsx';
import { useCommandKeys } from './commands.tsx';
import logo from './logo.svg';
import { screens } from './screens.tsx';
import { Account, Navigation } from './sidebar.tsx';

const Tray = lazy(() => import('../uploads/tray.tsx'));

const brand = (
  <>
    <img src={logo} alt="" width={24} height={24} />
    Fieldstone
    <Bell />
  </>
);

const toFiles = (
  <Button component={Link} href="/files" variant="default">
    Go to the files
  </Button>
);

function Screens(): ReactNode {
  const { me } = useWorkspace();
  return (
    <Switch>
      <Route path="/">
        <Redirect to="/files" replace />
      </Route>
      <Route path="/files">
        <Boundary key="files">
          <FilesScreen />
        </Boundary>
      </Route>
      {screens.map(({ path, Component, allows }) => (
        <Route key={path} path={path}>
          <Boundary key={path}>
            {allows?.(me) === false ? (
              <Empty icon={<IconLock />} title="This is for admins" action={toFiles} />
            ) : (
              <Component />
            )}
          </Boundary>
        </Route>
      ))}
      <Route>
        <Empty icon={<IconMapOff />} title="There is no such page" action={toFiles} />
      </Route>
    </Switch>
  );
}

function Uploads(): ReactNode {
  const current = uploads.useValue();
  return <Boundary fallback={null}>{current.length > 0 && <Tray uploads={current} />}</Boundary>;
}

export function Shell(): ReactNode {
  const [isMenuOpen, setMenuOpen] = useState(false);
  useCommandKeys();
  return (
    <Router
      aroundNav={(navigate, to, options) =>
        confirmLeaving(to, () => {
          setMenuOpen(false);
          navigate(to, options);
        })
      }
    >
      <div className="shell" data-menu={isMenuOpen}>
        <a className="skip" href="#main">
          Skip to the content
        </a>
        <div className="brand phone-bar">
          <IconButton label="Menu" aria-expanded={isMenuOpen} onClick={() => setMenuOpen(!isMenuOpen)}>
            {isMenuOpen ? <IconX /> : <IconMenu2 />}
          </IconButton>
          {brand}
        </div>
        <header className="sidebar">
          <div className="brand">{brand}</div>
          <Navigation />
          <Account />
        </header>
        <main id="main" tabIndex={-1}>
          <Screens />
        </main>
      </div>
      <Uploads />
      <DialogHost />
    </Router>
  );
}
